//! The file and the line at which a checkout declares a type, or one of its fields.
//!
//! The search reads the sources as text, which serves every language alike. It gives no answer where
//! several declarations fit equally well.

use std::path::{Path, PathBuf};

use sszdiff_schema::Catalogue;

use crate::definition::without_casing;

const ENDINGS: [&str; 6] = ["go", "rs", "ts", "mts", "js", "mjs"];
const KEYWORDS: [&str; 6] = ["struct", "type", "const", "let", "var", "class"];
const VISIBILITIES: [&str; 3] = ["pub", "crate", "super"];

#[derive(Debug, PartialEq)]
struct Declaration<'a> {
    file: &'a Path,
    line: usize,
    /// `None` if the declaration does not list the field, as when it is an alias.
    line_of_field: Option<usize>,
    /// What follows the `=` of `type A = B`.
    aliased: Option<&'a str>,
}

/// `symbols` are the paths at which the client may have the type, in the order in which they are tried.
/// `files` are below `root`. Lines count from 1.
pub(crate) fn find(
    root: &Path,
    files: &[PathBuf],
    symbols: &[String],
    field: Option<&str>,
) -> Option<(PathBuf, usize)> {
    let is_source = |file: &&PathBuf| {
        let name = file.file_name().unwrap_or_default().to_string_lossy();
        file.extension().is_some_and(|ending| ENDINGS.iter().any(|it| ending == *it))
            && !name.ends_with(".d.ts")
            && !name.ends_with("_test.go")
            && !file.iter().any(|folder| folder == "node_modules")
    };
    let read = |file: &PathBuf| {
        Some((file.strip_prefix(root).ok()?.to_path_buf(), std::fs::read_to_string(file).ok()?))
    };
    let sources: Vec<_> = files.iter().filter(is_source).filter_map(read).collect();
    let past_an_alias = |symbol: &String| {
        let declared = declaration_of(symbol, field, &sources)?;
        let target = declared.aliased.and_then(|it| declaration_of(it, field, &sources));
        Some(target.filter(|it| it.line_of_field.is_some()).unwrap_or(declared))
    };
    let fitting: Vec<_> = symbols.iter().filter_map(past_an_alias).collect();
    let of_field = fitting.iter().find_map(|it| Some((it.file, it.line_of_field?)));
    let (file, line) = of_field.or(fitting.first().map(|it| (it.file, it.line)))?;
    Some((file.into(), line))
}

fn declaration_of<'a>(
    symbol: &str,
    field: Option<&str>,
    sources: &'a [(PathBuf, String)],
) -> Option<Declaration<'a>> {
    let path = symbol.split('<').next()?;
    let name = words(path).last()?;
    let fork_in = |text: &str| Catalogue::forks().find(|fork| words(text).any(|it| it == *fork));
    let mut found = Vec::new();
    for (file, text) in sources {
        let forks = (fork_in(path), fork_in(&file.to_string_lossy()));
        if !matches!(forks, (Some(wanted), Some(own)) if wanted != own) {
            found.extend(declarations_in(file, text, name, field));
        }
    }
    let preferences: [&dyn Fn(&Declaration) -> bool; 3] = [
        &|it| it.line_of_field.is_some(),
        &|it| fork_in(&it.file.to_string_lossy()).is_some(),
        // JavaScript beside TypeScript is its build.
        &|it| it.file.extension().is_some_and(|ending| ending == "ts" || ending == "mts"),
    ];
    for is_preferred in preferences {
        if found.iter().any(is_preferred) {
            found.retain(is_preferred);
        }
    }
    found.pop().filter(|_| found.is_empty())
}

fn declarations_in<'a>(
    file: &'a Path,
    text: &'a str,
    name: &str,
    field: Option<&str>,
) -> Vec<Declaration<'a>> {
    if !text.contains(name) {
        return Vec::new();
    }
    let lines: Vec<&str> =
        text.lines().map(|line| line.split("//").next().unwrap_or(line)).collect();
    let declares = |line: &str| {
        let mut pairs = words(line).zip(words(line).skip(1));
        line.contains(name)
            && pairs.any(|pair| {
                pair.1 == name && KEYWORDS.contains(&pair.0) || pair == (name, "struct")
            })
    };
    let at = |index: usize| {
        let within = field.and_then(|field| position_of_field(&lines[index..], field));
        let is_alias = |(left, _): &(&str, &str)| words(left).any(|word| word == "type");
        let aliased = lines[index].split_once(" = ").filter(is_alias).map(|(_, target)| target);
        let line_of_field = within.map(|it| index + it + 1);
        Declaration {
            file,
            line: index + 1,
            line_of_field,
            aliased: aliased.filter(|_| within.is_none()),
        }
    };
    (0..lines.len()).filter(|index| declares(lines[*index])).map(at).collect()
}

/// The declaration starts on the first of `lines`, and ends where its brackets have closed.
fn position_of_field(lines: &[&str], field: &str) -> Option<usize> {
    let is_field = |word: &str| without_casing(word) == without_casing(field);
    let mut depth = 0;
    for (index, line) in lines.iter().enumerate() {
        let has_it = match index {
            0 => line.split_once('{').is_some_and(|(_, body)| words(body).any(is_field)),
            _ => words(line).find(|word| !VISIBILITIES.contains(word)).is_some_and(is_field),
        };
        if has_it {
            return Some(index);
        }
        depth +=
            line.matches(['{', '(']).count() as isize - line.matches(['}', ')']).count() as isize;
        // Rust may put a `where` clause before the brace.
        let continues = |next: &&str| next.starts_with(['{', ' ']) || next.starts_with("where");
        if depth <= 0 && (line.contains(['}', ';']) || !lines.get(index + 1).is_some_and(continues))
        {
            return None;
        }
    }
    None
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_field_is_found_in_each_language_and_never_guessed() {
        let root = tempfile::tempdir().unwrap();
        let sources = [
            ("spec/deneb/a.go", "type Vote struct {\n\tBlockRoot Root\n}\n"),
            (
                "spec/fulu/a.go",
                "// type Vote struct\ntype Vote struct {\n\t// block_root\n\tBlockRoot Root\n}\n",
            ),
            (
                "src/state.rs",
                "pub struct State<E>\nwhere\n    E: Spec,\n{\n    pub(crate) slot: u64,\n}\n",
            ),
            ("src/deneb/types.ts", "export const Bid = new T(\n  {\n    gasLimit: U,\n  }\n);\n"),
            ("lib/deneb/types.js", "export const Bid = new T({gasLimit: U});\n"),
            ("src/fulu/types.ts", "export const Bid = deneb.Bid;\nconst gasLimit = 1;\n"),
            ("exported.go", "type Ballot = fulu.Vote\n"),
            ("a.js", "const Twice = 1;\n"),
            ("b.js", "const Twice = 2;\n"),
        ];
        let files = sources.map(|(name, text)| {
            let file = root.path().join(name);
            std::fs::create_dir_all(file.parent().unwrap()).unwrap();
            std::fs::write(&file, text).unwrap();
            file
        });
        let found = |symbols: &[&str], field| {
            let symbols: Vec<_> = symbols.iter().map(|it| it.to_string()).collect();
            let found = find(root.path(), &files, &symbols, field);
            found.map_or(String::new(), |(file, line)| format!("{}:{line}", file.display()))
        };
        assert_eq!(found(&["spec/fulu.Vote"], Some("block_root")), "spec/fulu/a.go:4");
        assert_eq!(found(&["spec/fulu.Vote"], Some("absent")), "spec/fulu/a.go:2");
        assert_eq!(found(&["types::StateFulu<P>", "State"], Some("slot")), "src/state.rs:5");
        assert_eq!(
            found(&["ssz.fulu.Bid", "ssz.deneb.Bid"], Some("gas_limit")),
            "src/deneb/types.ts:3"
        );
        assert_eq!(found(&["Ballot"], Some("block_root")), "spec/fulu/a.go:4");
        assert_eq!(found(&["Ballot"], Some("absent")), "exported.go:1");
        assert_eq!(found(&["Twice"], None), "");
    }
}
