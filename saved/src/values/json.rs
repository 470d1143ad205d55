//! A value as JSON: alone, in the beacon API's envelope, or one of an array.

use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::value::RawValue;
use sszdiff_reference::{Value, View};
use sszdiff_schema::{Kind, Type};

use super::{MAX_INPUT_BYTES, MAX_VALUES, too_large};

/// What the beacon API puts beside `data`. Any other member makes the object a value of its own, as
/// an attestation is, which has a `data` too.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
#[allow(dead_code, reason = "most members are only named so that they are allowed")]
struct Envelope<'a> {
    #[serde(borrow)]
    data: &'a RawValue,
    version: Option<String>,
    execution_optimistic: Option<IgnoredAny>,
    finalized: Option<IgnoredAny>,
    dependent_root: Option<IgnoredAny>,
    execution_payload_blinded: Option<IgnoredAny>,
    execution_payload_included: Option<IgnoredAny>,
    execution_payload_value: Option<IgnoredAny>,
    consensus_block_value: Option<IgnoredAny>,
    meta: Option<IgnoredAny>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ErrorAnswer {
    code: u16,
    message: String,
    #[serde(rename = "stacktraces")]
    _stacktraces: Option<IgnoredAny>,
}

pub(super) struct Document {
    text: String,
    /// The text of the envelope's `data`, and its `version`.
    enveloped: Option<(String, Option<String>)>,
}

impl Document {
    pub fn new(text: String) -> Result<Self, String> {
        serde_json::from_str::<IgnoredAny>(&text).map_err(|error| format!("as JSON: {error}"))?;
        let envelope = from_object::<Envelope>(&text);
        Ok(Self { enveloped: envelope.map(|it| (it.data.get().into(), it.version)), text })
    }

    pub fn fork(&self) -> Option<&str> {
        self.enveloped.as_ref()?.1.as_deref()
    }

    pub fn values(&self, ty: &Type) -> Result<Vec<Vec<u8>>, String> {
        // A container of the user's may have just the members of an envelope.
        values_in(&self.text, ty).or_else(|cause| match (&self.enveloped, error_in(&self.text)) {
            (Some((data, _)), _) => values_in(data, ty).map_err(|it| format!("in `data`, {it}")),
            (_, Some(error)) => Err(error),
            _ => Err(cause),
        })
    }
}

/// Serde would also read a struct from an array.
fn from_object<'a, T: Deserialize<'a>>(text: &'a str) -> Option<T> {
    serde_json::from_str(Some(text).filter(|text| text.trim_start().starts_with('{'))?).ok()
}

pub(super) fn error_in(text: &str) -> Option<String> {
    let ErrorAnswer { code, mut message, .. } = from_object(text)?;
    message = message.chars().take(200).collect();
    Some(format!("it is a node's error {code}: {message:?}"))
}

fn values_in(text: &str, ty: &Type) -> Result<Vec<Vec<u8>>, String> {
    if !(matches!(ty.kind(), Kind::Container(_)) && text.trim_start().starts_with('[')) {
        return Ok(vec![encoding_of(text, ty)?]);
    }
    let several = Type::new(Kind::List { element: ty.clone(), limit: Some(MAX_VALUES as u64) });
    let several = several.map_err(|error| error.to_string())?;
    let bytes = encoding_of(text, &several)?;
    if bytes.is_empty() {
        return Err("the array holds no value".into());
    }
    Ok(View::assume_valid(&several, &bytes).parts().map(|part| part.bytes().into()).collect())
}

fn encoding_of(text: &str, ty: &Type) -> Result<Vec<u8>, String> {
    let value = Value::from_json_text(ty, text, MAX_INPUT_BYTES).map_err(|it| it.to_string())?;
    if value.size() > MAX_INPUT_BYTES { Err(too_large()) } else { Ok(value.encode()) }
}
