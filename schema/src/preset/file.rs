//! The keys of one YAML or JSON file.

use std::collections::BTreeMap;

use yaml_rust2::parser::{Event, Parser};

use super::Constant;
use crate::SchemaError;

/// A node's `/eth/v1/config/spec` answer has its constants under this key.
const ENVELOPE: &str = "data";

#[derive(Default)]
pub(super) struct Keys {
    pub constants: BTreeMap<String, Constant>,
    /// Keys that are nested in another, or are not in upper case. They are kept to tell the user of.
    pub unread: Vec<(String, Constant)>,
}

/// A mapping or a list that has not ended yet.
struct Open {
    is_mapping: bool,
    /// Whether its keys are constants.
    is_read: bool,
    /// The key whose value comes next.
    key: Option<String>,
}

/// Reading events keeps aliases from being expanded.
pub(super) fn keys_of(file: &str, text: &str) -> Result<Keys, SchemaError> {
    let text = without_surrogates(&text.replace('\t', " "));
    let mut parser = Parser::new_from_str(&text);
    let mut keys = Keys::default();
    let mut open: Vec<Open> = Vec::new();
    loop {
        let (event, mark) = parser
            .next_token()
            .map_err(|error| SchemaError::at(file, error.marker().line(), error.info()))?;
        let is_mapping = matches!(event, Event::MappingStart(..));
        let opens = is_mapping || matches!(event, Event::SequenceStart(..));
        let source = match event {
            Event::StreamEnd => return Ok(keys),
            Event::MappingEnd | Event::SequenceEnd => {
                open.pop();
                continue;
            }
            Event::MappingStart(..) | Event::SequenceStart(..) => "'a list or mapping'".into(),
            Event::Alias(_) => "'an alias'".into(),
            Event::Scalar(text, ..) => text,
            _ => continue,
        };
        let depth = open.len();
        let mut is_read = depth == 0;
        match open.last_mut() {
            None if is_mapping => {}
            None => return Err(SchemaError::at(file, mark.line(), "expected `NAME: value` lines")),
            Some(Open { is_mapping: false, .. }) => {}
            Some(holder) => match holder.key.take() {
                None => holder.key = Some(source.trim().into()),
                Some(key) if key == ENVELOPE && is_mapping && depth == 1 => is_read = true,
                Some(key) => {
                    let constant = Constant { source, file: file.into(), line: mark.line() };
                    keys.add(key, constant, holder.is_read)?;
                }
            },
        }
        if opens {
            open.push(Open { is_mapping, is_read, key: None });
        }
    }
}

/// JSON escapes an emoji as two surrogates, which YAML refuses. No constant holds one.
fn without_surrogates(text: &str) -> String {
    let mut pieces = text.split("\\u");
    let first = pieces.next().unwrap_or_default().to_string();
    pieces.fold(first, |text, piece| {
        let unit = piece.get(..4).and_then(|digits| u16::from_str_radix(digits, 16).ok());
        match unit {
            Some(0xd800..=0xdfff) => text + "\\ufffd" + &piece[4..],
            _ => text + "\\u" + piece,
        }
    })
}

impl Keys {
    fn add(&mut self, key: String, constant: Constant, is_read: bool) -> Result<(), SchemaError> {
        if !is_read || key.contains(char::is_lowercase) {
            self.unread.push((key.clone(), constant.clone()));
        }
        if is_read && self.constants.insert(key.clone(), constant.clone()).is_some() {
            return Err(SchemaError::at(
                &constant.file,
                constant.line,
                format!("`{key}` is set twice"),
            ));
        }
        Ok(())
    }
}
