//! The definitions in a Markdown document: those of its fenced blocks, and of its tables.
//!
//! Documents are written for people, so a block that cannot be read does not spoil the others.

use super::statements::{Body, Module};
use super::tables::Tables;
use super::tokens::is_identifier;

/// What authors write in a comment in place of a container's other fields.
const ELISIONS: [&str; 5] = ["...", "…", "existing fields", "other fields", "previous fields"];

pub(crate) fn parse_document(markdown: &str) -> Module {
    let mut module = Module::default();
    let mut tables = Tables::default();
    let mut lines = markdown.lines().zip(1..);
    while let Some((line, number)) = lines.next() {
        let Some(fence) = Fence::opened_by(line) else {
            if let Some((name, body)) = tables.next_line(line) {
                module.define(name, number, body);
            }
            continue;
        };
        let inside =
            lines.by_ref().map(|(line, _)| line).take_while(|line| !fence.is_closed_by(line));
        let block: Vec<&str> =
            inside.map(|line| line.strip_prefix(fence.indent).unwrap_or(line)).collect();
        if fence.holds_python(&block) {
            add_block(&mut module, &block, number + 1);
        }
    }
    module
}

struct Fence<'a> {
    indent: &'a str,
    marks: &'a str,
    language: Option<String>,
}

impl<'a> Fence<'a> {
    fn opened_by(line: &'a str) -> Option<Self> {
        let opening = line.trim_start();
        let mark = ['`', '~'].into_iter().find(|mark| opening.chars().take(3).eq([*mark; 3]))?;
        let info = opening.trim_start_matches(mark);
        (!info.contains('`')).then(|| Self {
            indent: &line[..line.len() - opening.len()],
            marks: &opening[..opening.len() - info.len()],
            language: info.split_whitespace().next().map(str::to_lowercase),
        })
    }

    fn is_closed_by(&self, line: &str) -> bool {
        line.trim_start().starts_with(self.marks)
    }

    /// A block that names no language counts if it defines a class or starts with an assignment.
    fn holds_python(&self, block: &[&str]) -> bool {
        if let Some(language) = &self.language {
            return ["python", "python3", "py"].contains(&language.as_str());
        }
        let first = block.iter().find(|line| !line.trim().is_empty() && !line.starts_with('#'));
        block.iter().any(|line| line.starts_with("class "))
            || first.is_some_and(|line| line.contains(" = ") && assigned_name(line).is_some())
    }
}

fn add_block(module: &mut Module, block: &[&str], first_line: usize) {
    let source: String = block.iter().map(|line| as_meant(line) + "\n").collect();
    match Module::parse_from_line(&source, first_line) {
        Ok(parsed) => module.append(parsed),
        Err(error) => {
            // Or else a type of the same name would silently be taken from the catalogue.
            for name in block.iter().filter_map(|line| class_name(line).or(assigned_name(line))) {
                module.define(name, error.line, Body::Unreadable(error.message.clone()));
            }
            module.unreadable_blocks.push(error);
        }
    }
}

/// A comment that stands for fields which are left out becomes the `...` that the parser refuses,
/// and a class's first line gets the colon that its author forgot.
fn as_meant(line: &str) -> String {
    let text = line.trim_start();
    let indent = &line[..line.len() - text.len()];
    let is_elision = || ELISIONS.iter().any(|words| text.to_lowercase().contains(words));
    if !indent.is_empty() && text.starts_with('#') && is_elision() {
        return format!("{indent}...");
    }
    let is_whole = line.matches('(').count() == line.matches(')').count();
    if line.starts_with("class ")
        && line.trim_end().ends_with(')')
        && is_whole
        && !line.contains([':', '#'])
    {
        return format!("{}:", line.trim_end());
    }
    line.into()
}

fn class_name(line: &str) -> Option<&str> {
    let rest = line.trim_start().strip_prefix("class ")?;
    rest.split(['(', ':']).next().map(str::trim).filter(|name| is_identifier(name))
}

fn assigned_name(line: &str) -> Option<&str> {
    Some(line.split_once('=')?.0.trim_end()).filter(|name| is_identifier(name))
}
