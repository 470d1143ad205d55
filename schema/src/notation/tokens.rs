//! Python source as logical lines of tokens.

use super::SyntaxError;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Token<'a> {
    Name(&'a str),
    Number(&'a str),
    /// A string literal. No schema needs its contents.
    Text,
    Symbol(&'a str),
}

pub(super) struct Line<'a> {
    pub number: usize,
    pub indent: usize,
    pub tokens: Vec<Token<'a>>,
}

/// `number` is that of the first line in its file.
pub(super) fn logical_lines(source: &str, mut number: usize) -> Result<Vec<Line<'_>>, SyntaxError> {
    let mut lines: Vec<Line> = Vec::new();
    let mut rest = source;
    let mut indent = 0;
    let mut in_statement = false;
    let mut open_brackets: Vec<(char, usize)> = Vec::new();
    while let Some(first) = rest.chars().next() {
        let run = |within: fn(char) -> bool| rest.find(|c| !within(c)).unwrap_or(rest.len());
        let (length, token) = match first {
            '\n' => {
                if open_brackets.is_empty() {
                    in_statement = false;
                    indent = 0;
                }
                (1, None)
            }
            ';' if open_brackets.is_empty() => {
                in_statement = false;
                (1 + rest[1..].len() - rest[1..].trim_start_matches(' ').len(), None)
            }
            '#' => (run(|c| c != '\n'), None),
            '\\' if rest.starts_with("\\\n") => (2, None),
            _ if first.is_whitespace() => {
                if !in_statement {
                    indent += if first == '\t' { 8 - indent % 8 } else { 1 };
                }
                (first.len_utf8(), None)
            }
            '"' | '\'' => {
                let length = string_length(rest)
                    .ok_or(SyntaxError::new(number, "a string is never closed"))?;
                (length, Some(Token::Text))
            }
            '0'..='9' => {
                let length = run(|c| c.is_ascii_alphanumeric() || c == '_' || c == '.');
                (length, Some(Token::Number(&rest[..length])))
            }
            _ if first.is_alphabetic() || first == '_' => {
                let length = run(|c| c.is_alphanumeric() || c == '_');
                let is_prefix = length <= 2
                    && rest[..length].chars().all(|c| "rbfuRBFU".contains(c))
                    && rest[length..].starts_with(['"', '\'']);
                (length, (!is_prefix).then_some(Token::Name(&rest[..length])))
            }
            _ => {
                track_bracket(&mut open_brackets, first, number)?;
                let is_pair =
                    ["**", "//", "<<", ">>", "=="].iter().any(|pair| rest.starts_with(pair));
                let length = if is_pair { 2 } else { first.len_utf8() };
                (length, Some(Token::Symbol(&rest[..length])))
            }
        };
        match (token, lines.last_mut()) {
            (None, _) => {}
            (Some(token), Some(line)) if in_statement => line.tokens.push(token),
            (Some(token), _) => {
                lines.push(Line { number, indent, tokens: vec![token] });
                in_statement = true;
            }
        }
        number += rest[..length].matches('\n').count();
        rest = &rest[length..];
    }
    match open_brackets.pop() {
        Some((bracket, line)) => {
            Err(SyntaxError::new(line, format!("`{bracket}` is never closed")))
        }
        None => Ok(lines),
    }
}

fn track_bracket(
    open: &mut Vec<(char, usize)>,
    symbol: char,
    line: usize,
) -> Result<(), SyntaxError> {
    let opening = match symbol {
        '(' | '[' | '{' => {
            open.push((symbol, line));
            return Ok(());
        }
        ')' => '(',
        ']' => '[',
        '}' => '{',
        _ => return Ok(()),
    };
    match open.pop() {
        Some((bracket, _)) if bracket == opening => Ok(()),
        Some((bracket, line)) => {
            Err(SyntaxError::new(line, format!("`{bracket}` is closed by `{symbol}`")))
        }
        None => Err(SyntaxError::new(line, format!("`{symbol}` closes nothing"))),
    }
}

fn string_length(source: &str) -> Option<usize> {
    let bytes = source.as_bytes();
    let quote = if bytes.starts_with(&[bytes[0]; 3]) { &bytes[..3] } else { &bytes[..1] };
    let mut at = quote.len();
    loop {
        match *bytes.get(at)? {
            b'\\' => at += 2,
            b'\n' if quote.len() == 1 => return None,
            _ if bytes[at..].starts_with(quote) => return Some(at + quote.len()),
            _ => at += 1,
        }
    }
}

pub(super) fn is_identifier(text: &str) -> bool {
    text.starts_with(char::is_alphabetic) && text.chars().all(|c| c.is_alphanumeric() || c == '_')
}
