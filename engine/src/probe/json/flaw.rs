//! The ways in which JSON is made to break one rule of the spec's mapping.

use num_bigint::BigUint;
use serde::{Deserialize, Serialize};
use serde_json::{Value as Json, json};
use sszdiff_corpus_generator::smallest;
use sszdiff_reference::View;
use sszdiff_schema::Kind;

/// A longer list would make a request of megabytes.
const MOST_BYTES_PAST_LIMIT: u64 = 16 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Flaw {
    OneShort,
    OneLong,
    PastLimit,
    TooLarge,
    Negative,
    Tail,
    NoHexDigit,
    OddHexDigits,
    /// The part is left out of its container.
    Missing,
    Padding,
    NoDelimiter,
    UnknownSelector,
    OtherKind,
}

impl Flaw {
    pub const ALL: [Self; 13] = [
        Self::OneShort,
        Self::OneLong,
        Self::PastLimit,
        Self::TooLarge,
        Self::Negative,
        Self::Tail,
        Self::NoHexDigit,
        Self::OddHexDigits,
        Self::Missing,
        Self::Padding,
        Self::NoDelimiter,
        Self::UnknownSelector,
        Self::OtherKind,
    ];

    /// One missing check lets all the flaws of a rule through.
    pub fn rule(self) -> &'static str {
        match self {
            Self::OneShort | Self::OneLong => "wrong-length",
            Self::PastLimit => "past-limit",
            Self::TooLarge | Self::Negative => "number-range",
            Self::Tail => "number-tail",
            Self::NoHexDigit | Self::OddHexDigits => "bad-hex",
            Self::Missing => "missing-field",
            Self::Padding => "bitvector-padding",
            Self::NoDelimiter => "bitlist-no-delimiter",
            Self::UnknownSelector => "union-selector",
            Self::OtherKind => "wrong-kind",
        }
    }

    /// What stands for `part` in place of `right`. `None` if the part cannot have this flaw.
    pub fn applied(self, part: View, right: &Json) -> Option<Json> {
        let hex = right.as_str().and_then(|text| text.strip_prefix("0x"));
        let in_hex = |bytes: &[u8]| json!(format!("0x{}", hex::encode(bytes)));
        let bytes = part.bytes();
        Some(match (self, part.ty().kind()) {
            (Self::OneShort, Kind::Vector { .. } | Kind::BitVector { .. }) => match hex {
                Some(_) => in_hex(&bytes[..bytes.len() - 1]),
                None => json!(right.as_array()?.split_last()?.1),
            },
            (Self::OneLong, Kind::Vector { .. } | Kind::BitVector { .. }) => match hex {
                Some(_) => in_hex(&[bytes, &[0]].concat()),
                None => lengthened(part, right, part.count() + 1)?,
            },
            (Self::PastLimit, Kind::List { element, limit: Some(limit) }) => {
                let size = limit.saturating_mul(element.min_size().max(1) as u64);
                let count = (size <= MOST_BYTES_PAST_LIMIT).then(|| *limit as usize + 1)?;
                match hex {
                    Some(_) => in_hex(&[bytes, &vec![0; count - bytes.len()]].concat()),
                    None => lengthened(part, right, count)?,
                }
            }
            (Self::PastLimit, Kind::BitList { limit: Some(limit) }) => {
                let bits = (limit / 8 <= MOST_BYTES_PAST_LIMIT).then(|| *limit as usize + 1)?;
                in_hex(&[vec![0; bits / 8], vec![1 << (bits % 8)]].concat())
            }
            (Self::TooLarge, Kind::Uint { .. }) => {
                json!((BigUint::from(1u8) << (8 * bytes.len())).to_string())
            }
            (Self::Negative, Kind::Uint { .. }) => json!("-1"),
            (Self::Tail, Kind::Uint { .. }) => json!(format!("{}abc", right.as_str()?)),
            // The last byte of a bitlist stays, or the delimiter would be missing too.
            (Self::NoHexDigit, _) => json!(format!("0xg{}", hex?.get(1..)?)),
            (Self::OddHexDigits, _) => json!(format!("0x{}1", hex?)),
            (Self::Padding, Kind::BitVector { length }) if length % 8 != 0 => {
                let (last, others) = bytes.split_last()?;
                in_hex(&[others, &[last | 1 << (length % 8)]].concat())
            }
            (Self::NoDelimiter, Kind::BitList { .. }) => in_hex(&vec![0; bytes.len()]),
            (Self::UnknownSelector, Kind::Union(union)) => {
                let unknown = (0..=u8::MAX).find(|selector| union.option(*selector).is_none())?;
                json!({"selector": unknown.to_string(), "data": right["data"]})
            }
            (Self::OtherKind, Kind::Boolean) => json!({}),
            (Self::OtherKind, _) => json!(true),
            _ => return None,
        })
    }
}

/// The array with the smallest element added until it has `count`.
fn lengthened(part: View, right: &Json, count: usize) -> Option<Json> {
    let element = part.ty().kind().parts().next()?;
    let added = View::assume_valid(element, &smallest(element)).to_json();
    let mut items = right.as_array()?.clone();
    items.resize(count, added);
    Some(items.into())
}
