//! The two forms of the beacon API's answers: an envelope around `data`, and an error.

use serde::Deserialize;
use serde::de::IgnoredAny;

#[derive(Deserialize)]
pub(super) struct Envelope {
    #[serde(rename = "data")]
    _data: IgnoredAny,
    pub version: Option<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ErrorAnswer {
    code: u16,
    message: String,
    #[serde(rename = "stacktraces")]
    _stacktraces: Option<IgnoredAny>,
}

/// Serde would also read a struct from an array.
pub(super) fn from_object<'a, T: Deserialize<'a>>(text: &'a str) -> Option<T> {
    serde_json::from_str(Some(text).filter(|text| text.trim_start().starts_with('{'))?).ok()
}

pub(super) fn error_in(text: &str) -> Option<String> {
    let ErrorAnswer { code, mut message, .. } = from_object(text)?;
    message = message.chars().take(200).collect();
    Some(format!("it is a node's error {code}: {message:?}"))
}
