//! The aliases and constants in a document's tables.

use num_bigint::BigInt;

use super::expression::parse_expression;
use super::statements::Body;
use super::tokens::is_identifier;

/// Other tables that start with a name describe it, or list its topics or its fields.
const DEFINING_HEADINGS: [&str; 4] = ["value", "ssz equivalent", "equivalent", "definition"];

/// Follows a document line by line.
#[derive(Default)]
pub(super) struct Tables<'a> {
    previous_line: &'a str,
    /// The column that defines each row's name, while within a table that has one.
    defining_column: Option<usize>,
}

impl<'a> Tables<'a> {
    /// The name that this line defines, if it is such a row.
    pub fn next_line(&mut self, line: &'a str) -> Option<(&'a str, Body)> {
        let previous = std::mem::replace(&mut self.previous_line, line);
        if !line.contains('|') {
            self.defining_column = None;
            return None;
        }
        if line.contains('-') && line.chars().all(|c| "|-: \t".contains(c)) {
            let is_defining = |heading: &str| {
                DEFINING_HEADINGS
                    .contains(&heading.trim_matches(['*', '`']).to_lowercase().as_str())
            };
            self.defining_column = cells(previous).position(is_defining).filter(|at| *at > 0);
            return None;
        }
        let value = cells(line).nth(self.defining_column?)?;
        let name = cells(line).next()?;
        let name = split_code(name).map_or(name.trim_matches('*'), |(code, _)| code);
        (is_identifier(name) && name.starts_with(char::is_uppercase)).then(|| (name, row(value)))
    }
}

fn cells(line: &str) -> impl Iterator<Item = &str> {
    let line = line.trim();
    line.strip_prefix('|').unwrap_or(line).split('|').map(str::trim)
}

/// The code that a cell starts with, be it a link's text or not, and what follows it.
fn split_code(cell: &str) -> Option<(&str, &str)> {
    let Some(link) = cell.strip_prefix("[`") else {
        return cell.strip_prefix('`')?.split_once('`');
    };
    let (code, rest) = link.split_once("`]")?;
    let after_target = rest.split_once([')', ']']).filter(|_| rest.starts_with(['(', '[']));
    Some((code, after_target.map_or(rest, |(_, after)| after)))
}

/// A cell such as `` `uint64(2**11)` (= 2,048) ``.
fn row(cell: &str) -> Body {
    let plain = || cell.find(" (").map_or((cell, ""), |at| cell.split_at(at));
    let (code, remark) = split_code(cell).unwrap_or_else(plain);
    let remark = remark.trim();
    // In `2**4 = 16` both sides say the same.
    let code = code.split(" = ").next().unwrap_or(code).replace("\\*", "*");
    let is_only_remarked = remark.is_empty() || remark.starts_with(['(', '=']);
    let value = parse_expression(&code).ok().filter(|_| is_only_remarked);
    Body::Row {
        value: value.ok_or_else(|| "this row holds no type and no whole number".into()),
        stated: stated_number(remark),
    }
}

fn stated_number(remark: &str) -> Option<BigInt> {
    let digits = remark.strip_prefix("(=")?.strip_suffix(')')?.trim().replace(',', "");
    digits.parse::<u64>().ok().map(BigInt::from)
}
