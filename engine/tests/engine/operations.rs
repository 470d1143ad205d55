//! Each adapter, and the protocol's page, numbers the operations as the engine does.

use sszdiff_codecs::Operation;

fn names() -> Vec<&'static str> {
    Operation::EVERY.iter().map(|operation| operation.name()).collect()
}

fn between<'a>(text: &'a str, start: &str, end: &str) -> &'a str {
    text.split_once(start).unwrap().1.split_once(end).unwrap().0
}

fn quoted(text: &str) -> Vec<&str> {
    text.split('"').skip(1).step_by(2).collect()
}

/// The lines that have a number and then a name between these marks.
fn numbered<'a>(text: &'a str, before: &str, middle: &str, after: char) -> Vec<(usize, &'a str)> {
    let entry = |line: &'a str| {
        let (number, rest) = line.strip_prefix(before)?.split_once(middle)?;
        Some((number.parse().ok()?, rest.split_once(after)?.0))
    };
    text.lines().filter_map(entry).collect()
}

#[test]
fn in_go() {
    let source = include_str!("../../../codecs/adapters/go/child/operations.go");
    assert_eq!(quoted(between(source, "operationNames = [...]string{", "}")), names());
    let constants =
        between(source, "const (", ")").lines().filter_map(|line| line.split_whitespace().next());
    let constants: Vec<_> = constants.map(str::to_lowercase).collect();
    assert_eq!(constants, names().iter().map(|name| name.replace('-', "")).collect::<Vec<_>>());
}

#[test]
fn in_javascript() {
    let source = include_str!("../../../codecs/adapters/javascript/cases.mjs");
    assert_eq!(quoted(between(source, "OPERATION_BY_BIT = [", "]")), names());
}

#[test]
fn in_python() {
    let source = include_str!("../../../codecs/adapters/python/operations.py");
    let offered = numbered(source, "    ", ": Operation(\"", '"');
    assert_eq!(offered.len(), source.matches(": Operation(").count());
    assert!(offered.len() > 10 && offered.iter().all(|(bit, name)| names()[*bit] == *name));
}

#[test]
fn in_the_manual() {
    let page = include_str!("../../../docs/protocol.md");
    assert_eq!(
        numbered(page, "| ", " | `", '`'),
        names().into_iter().enumerate().collect::<Vec<_>>()
    );
}
