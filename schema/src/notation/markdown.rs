/// The Python in a Markdown file's fenced blocks. Other lines are blanked, so that line numbers
/// hold. A block that names no language counts if it defines a class or starts with an assignment.
pub(crate) fn python_blocks(markdown: &str) -> String {
    let mut python = String::new();
    let mut lines = markdown.lines();
    while let Some(line) = lines.next() {
        python.push('\n');
        let opening = line.trim_start();
        let Some(mark) = ['`', '~'].into_iter().find(|mark| opening.chars().take(3).eq([*mark; 3]))
        else {
            continue;
        };
        let info = opening.trim_start_matches(mark);
        if info.contains('`') {
            continue;
        }
        let fence = &opening[..opening.len() - info.len()];
        let indent = &line[..line.len() - opening.len()];
        let block: Vec<&str> = lines
            .by_ref()
            .take_while(|line| !line.trim_start().starts_with(fence))
            .map(|line| line.strip_prefix(indent).unwrap_or(line))
            .collect();
        let is_python = match info.split_whitespace().next().map(str::to_lowercase).as_deref() {
            Some(language) => ["python", "python3", "py"].contains(&language),
            None => {
                block.iter().any(|line| line.starts_with("class "))
                    || starts_with_assignment(&block)
            }
        };
        for line in block {
            python.push_str(if is_python { line } else { "" });
            python.push('\n');
        }
        python.push('\n');
    }
    python
}

fn starts_with_assignment(block: &[&str]) -> bool {
    let first = block.iter().find(|line| !line.trim().is_empty() && !line.starts_with('#'));
    let target = first.and_then(|line| line.split_once(" = "));
    target.is_some_and(|(name, _)| name.chars().all(|c| c.is_alphanumeric() || c == '_'))
}
