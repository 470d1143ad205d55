use std::path::Path;

use serde_json::Value as Json;
use sszdiff_schema::text;
use yaml_rust2::parser::{Event, Parser};
use yaml_rust2::scanner::TScalarStyle;

const MAX_DEPTH: usize = 200;

/// A YAML file as JSON, or `None` if there is no such file. Numbers stay strings, since they can
/// have 256 bits and an unquoted `0x00` is bytes.
pub(super) fn read(path: &Path) -> Result<Option<Json>, String> {
    if !path.exists() {
        return Ok(None);
    }
    let text = text::read(path, 1 << 30).map_err(|error| error.to_string())?;
    node(&mut Parser::new_from_str(&text), 0)
        .map(|json| Some(json.unwrap_or_default()))
        .map_err(|cause| format!("{}: {cause}", path.display()))
}

/// The next node, or `None` at the end of the enclosing one.
fn node(parser: &mut Parser<std::str::Chars>, depth: usize) -> Result<Option<Json>, String> {
    if depth > MAX_DEPTH {
        return Err(format!("it nests more than {MAX_DEPTH} deep"));
    }
    let (event, _) = parser.next_token().map_err(|error| error.to_string())?;
    let mut children = || {
        std::iter::from_fn(|| node(parser, depth + 1).transpose()).collect::<Result<Vec<_>, _>>()
    };
    Ok(Some(match event {
        Event::StreamStart | Event::DocumentStart => return node(parser, depth),
        Event::Scalar(text, TScalarStyle::Plain, ..) => match &*text {
            "true" | "True" => true.into(),
            "false" | "False" => false.into(),
            "null" | "~" | "" => Json::Null,
            _ => text.into(),
        },
        Event::Scalar(text, ..) => text.into(),
        Event::SequenceStart(..) => children()?.into(),
        Event::MappingStart(..) => {
            let mut children = children()?.into_iter();
            std::iter::from_fn(|| Some((children.next()?.as_str()?.to_string(), children.next()?)))
                .collect()
        }
        Event::Alias(_) => return Err("aliases are not read".into()),
        _ => return Ok(None),
    }))
}
