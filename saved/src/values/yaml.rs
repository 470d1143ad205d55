//! The YAML of the official vectors, rewritten as JSON.

use yaml_rust2::parser::{Event, Parser};
use yaml_rust2::scanner::TScalarStyle;

const MAX_DEPTH: usize = 100;
/// The parser may hold every token of a line, at some fifty times its size.
const MAX_BYTES: usize = 32 << 20;

/// A mapping or a list that has not ended yet.
struct Open {
    is_mapping: bool,
    /// Keys and values count alike.
    nodes: usize,
}

/// Numbers become strings, since they can have 256 bits and an unquoted `0x00` is bytes.
pub(crate) fn to_json(yaml: &str) -> Result<String, String> {
    if yaml.len() > MAX_BYTES {
        return Err(format!("YAML has at most {MAX_BYTES} bytes"));
    }
    let mut parser = Parser::new_from_str(yaml);
    let mut open: Vec<Open> = Vec::new();
    let mut json = String::new();
    loop {
        let (event, mark) = parser.next_token().map_err(|error| format!("as YAML: {error}"))?;
        let failed = |cause: &str| Err(format!("line {}: {cause}", mark.line()));
        match event {
            Event::StreamEnd if json.is_empty() => return Err("it holds no value".into()),
            Event::StreamEnd => return Ok(json),
            Event::DocumentStart if !json.is_empty() => {
                return failed("a second document is not read");
            }
            Event::Alias(_) => return failed("aliases are not read"),
            Event::MappingEnd | Event::SequenceEnd => {
                json.push(if open.pop().is_some_and(|it| it.is_mapping) { '}' } else { ']' });
            }
            Event::Scalar(text, style, ..) => {
                let is_key = separate(open.last_mut(), &mut json);
                let is_plain_value = style == TScalarStyle::Plain && !is_key;
                match text.as_str() {
                    "true" | "True" if is_plain_value => json += "true",
                    "false" | "False" if is_plain_value => json += "false",
                    "null" | "~" | "" if is_plain_value => json += "null",
                    _ => json += &serde_json::Value::from(text).to_string(),
                }
            }
            Event::MappingStart(..) | Event::SequenceStart(..) => {
                if separate(open.last_mut(), &mut json) {
                    return failed("a key is a list or a mapping");
                }
                if open.len() == MAX_DEPTH {
                    return failed(&format!("it nests more than {MAX_DEPTH} deep"));
                }
                let is_mapping = matches!(event, Event::MappingStart(..));
                json.push(if is_mapping { '{' } else { '[' });
                open.push(Open { is_mapping, nodes: 0 });
            }
            _ => {}
        }
    }
}

/// Writes what comes before the next node of `holder`, and says whether that node is a key.
fn separate(holder: Option<&mut Open>, json: &mut String) -> bool {
    let Some(holder) = holder else { return false };
    let follows_key = holder.is_mapping && holder.nodes % 2 == 1;
    if holder.nodes > 0 {
        json.push(if follows_key { ':' } else { ',' });
    }
    holder.nodes += 1;
    holder.is_mapping && !follows_key
}
