//! One step of a sequence of edits, and what the spec makes of it.

use serde::{Deserialize, Serialize};
use sszdiff_corpus_generator::EditStep;
use sszdiff_reference::{Change, View, join};
use sszdiff_schema::Kind;

use crate::probe::given::{Given, plain_of};
use crate::restriction::Restriction;

/// As the protocol has it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Step {
    #[serde(flatten)]
    pub action: Action,
    /// Chooses among a library's calls that do the same.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub way: Option<u8>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "op", rename_all = "kebab-case")]
pub(crate) enum Action {
    Set {
        path: Vec<usize>,
        #[serde(flatten)]
        value: Given,
    },
    Append {
        path: Vec<usize>,
        #[serde(flatten)]
        value: Given,
    },
    Pop {
        path: Vec<usize>,
    },
    Root,
    Clone {
        edit_clone: bool,
    },
    Read {
        path: Vec<usize>,
    },
    ReadAll {
        path: Vec<usize>,
    },
    ReadRange {
        path: Vec<usize>,
        start: usize,
        end: usize,
    },
    Iterate {
        path: Vec<usize>,
        start: usize,
    },
    ReadBits {
        path: Vec<usize>,
    },
    Equals,
    SetBit {
        path: Vec<usize>,
        index: usize,
        bit: bool,
    },
    AppendBit {
        path: Vec<usize>,
        bit: bool,
    },
    PopBit {
        path: Vec<usize>,
    },
    SliceTo {
        path: Vec<usize>,
        end: usize,
    },
    SliceFrom {
        path: Vec<usize>,
        start: usize,
    },
    AppendPastLimit {
        path: Vec<usize>,
        #[serde(flatten)]
        value: Given,
    },
    SetPastEnd {
        path: Vec<usize>,
        index: usize,
        #[serde(flatten)]
        value: Given,
    },
    ReadPastEnd {
        path: Vec<usize>,
        index: usize,
    },
    SetBitPastEnd {
        path: Vec<usize>,
        index: usize,
    },
    Rebase {
        path: Vec<usize>,
    },
    RebaseOn {
        path: Vec<usize>,
        #[serde(flatten)]
        value: Given,
    },
}

/// What a step is for. Where a fault needs several steps, the one whose purpose comes last is blamed:
/// the others are too common to be its cause.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Purpose {
    Hashing,
    /// `set`, `append` and `pop`, which the plain `edit` operation has too.
    Basic,
    Cloning,
    Reading,
    Comparing,
    Bits,
    Slicing,
    Misuse,
    Sharing,
}

/// What the spec makes of a step.
pub(super) enum Effect {
    /// The whole value's new encoding.
    Changes(Vec<u8>),
    /// Bytes for the result. There may be none.
    Gives(Vec<u8>),
    SetsAside,
}

/// The result's byte for a misuse that the library refuses.
const REFUSED: u8 = 0;

impl From<Action> for Step {
    fn from(action: Action) -> Self {
        Self { action, way: None }
    }
}

impl Action {
    /// `None` if the step does not fit `view`.
    pub fn of_basic(view: View, step: EditStep) -> Option<Self> {
        Some(match step {
            EditStep::Set(path, bytes) => {
                Self::Set { value: Given::new(view.get(&path)?.ty(), bytes)?, path }
            }
            EditStep::Append(path, bytes) => {
                let element = view.get(&path)?.ty().kind().parts().next()?;
                Self::Append { value: Given::new(element, bytes)?, path }
            }
            EditStep::Pop(path) => Self::Pop { path },
            EditStep::Root => Self::Root,
            EditStep::Clone { edit_clone } => Self::Clone { edit_clone },
        })
    }

    pub fn name(&self) -> String {
        serde_json::json!(self)["op"].as_str().unwrap_or_default().into()
    }

    pub fn purpose(&self) -> Purpose {
        use Action::*;
        match self {
            Root => Purpose::Hashing,
            Set { .. } | Append { .. } | Pop { .. } => Purpose::Basic,
            Clone { .. } => Purpose::Cloning,
            Read { .. } | ReadAll { .. } | ReadRange { .. } | Iterate { .. } | ReadBits { .. } => {
                Purpose::Reading
            }
            Equals => Purpose::Comparing,
            SetBit { .. } | AppendBit { .. } | PopBit { .. } => Purpose::Bits,
            SliceTo { .. } | SliceFrom { .. } => Purpose::Slicing,
            AppendPastLimit { .. }
            | SetPastEnd { .. }
            | ReadPastEnd { .. }
            | SetBitPastEnd { .. } => Purpose::Misuse,
            Rebase { .. } | RebaseOn { .. } => Purpose::Sharing,
        }
    }

    pub fn path_mut(&mut self) -> Option<&mut Vec<usize>> {
        use Action::*;
        match self {
            Root | Clone { .. } | Equals => None,
            Set { path, .. }
            | Append { path, .. }
            | Pop { path }
            | Read { path }
            | ReadAll { path }
            | ReadRange { path, .. }
            | Iterate { path, .. }
            | ReadBits { path }
            | SetBit { path, .. }
            | AppendBit { path, .. }
            | PopBit { path }
            | SliceTo { path, .. }
            | SliceFrom { path, .. }
            | AppendPastLimit { path, .. }
            | SetPastEnd { path, .. }
            | ReadPastEnd { path, .. }
            | SetBitPastEnd { path, .. }
            | Rebase { path }
            | RebaseOn { path, .. } => Some(path),
        }
    }

    /// Fits the value that it brings in, if any, to the restrictions on the whole.
    pub fn fit(&mut self, whole: &Restriction) {
        use Action::*;
        let (steps, value) = match self {
            Set { path, value } | RebaseOn { path, value } => (path.clone(), value),
            Append { path, value }
            | AppendPastLimit { path, value }
            | SetPastEnd { path, value, .. } => ([&path[..], &[0]].concat(), value),
            _ => return,
        };
        if let Some(restriction) = whole.at(&steps) {
            value.fit(restriction);
        }
    }

    pub fn path(&self) -> Vec<usize> {
        self.clone().path_mut().map(std::mem::take).unwrap_or_default()
    }

    /// `None` if the step does not fit the value, as after shrinking. `aside` is the encoding of the
    /// value that was last set aside.
    pub(super) fn effect(&self, whole: View, aside: Option<&[u8]>) -> Option<Effect> {
        use Action::*;
        let path = self.path();
        let part = whole.get(&path)?;
        let changed = |change: Change| whole.edited(&path, change).map(Effect::Changes);
        let replaced = |bytes: Vec<u8>| changed(Change::Set(&bytes));
        let refused = |is_misuse: bool| is_misuse.then(|| Effect::Gives(vec![REFUSED]));
        let element = || part.ty().kind().parts().next().filter(|_| has_elements(part));
        let is_list = matches!(part.ty().kind(), Kind::List { .. });
        let is_bitlist = matches!(part.ty().kind(), Kind::BitList { .. });
        match self {
            Root => Some(Effect::Gives(whole.root().into())),
            Clone { .. } => Some(Effect::SetsAside),
            Equals => Some(Effect::Gives(vec![u8::from(aside? == whole.bytes())])),
            Set { value, .. } => changed(Change::Set(value.as_type(part.ty())?.bytes())),
            Append { value, .. } => changed(Change::Append(value.as_type(element()?)?.bytes())),
            Pop { .. } => changed(Change::Pop),
            Read { .. } => Some(Effect::Gives(plain_of(part))),
            ReadAll { .. } => elements(part, 0, part.count()),
            ReadRange { start, end, .. } => elements(part, *start, *end),
            Iterate { start, .. } => elements(part, *start, part.count()),
            ReadBits { .. } => {
                let bits = bits_of(part)?;
                let count = (bits.len() as u64).to_le_bytes();
                Some(Effect::Gives(
                    count.into_iter().chain(bits.into_iter().map(u8::from)).collect(),
                ))
            }
            SetBit { index, bit, .. } => {
                let mut bits = bits_of(part)?;
                *bits.get_mut(*index)? = *bit;
                replaced(packed(bits, is_bitlist))
            }
            AppendBit { bit, .. } if is_bitlist => {
                replaced(packed([bits_of(part)?, vec![*bit]].concat(), true))
            }
            PopBit { .. } if is_bitlist => {
                replaced(packed(bits_of(part)?.split_last()?.1.into(), true))
            }
            SliceTo { end, .. } if is_list && has_elements(part) && *end <= part.count() => {
                replaced(join(part.parts().take(*end)))
            }
            SliceFrom { start, .. } if is_list && has_elements(part) && *start <= part.count() => {
                replaced(join(part.parts().skip(*start)))
            }
            AppendBit { .. } | PopBit { .. } | SliceTo { .. } | SliceFrom { .. } => None,
            AppendPastLimit { value, .. } => {
                value.as_type(element()?)?;
                refused(is_full(part))
            }
            SetPastEnd { index, value, .. } => {
                value.as_type(element()?)?;
                refused(*index >= part.count())
            }
            ReadPastEnd { index, .. } => refused(has_elements(part) && *index >= part.count()),
            SetBitPastEnd { index, .. } => refused(*index >= bits_of(part)?.len()),
            Rebase { .. } => has_elements(part).then_some(Effect::Gives(Vec::new())),
            RebaseOn { value, .. } => {
                value.as_type(part.ty())?;
                has_elements(part).then_some(Effect::Gives(Vec::new()))
            }
        }
    }
}

/// Whether it is a vector or a list, and not of bytes, which libraries hold whole.
pub(super) fn has_elements(part: View) -> bool {
    matches!(part.ty().kind(), Kind::Vector { element, .. } | Kind::List { element, .. }
        if !matches!(element.kind(), Kind::Byte))
}

pub(super) fn has_bits(part: View) -> bool {
    matches!(part.ty().kind(), Kind::BitVector { .. } | Kind::BitList { .. })
}

pub(super) fn is_full(part: View) -> bool {
    matches!(part.ty().kind(), Kind::List { .. }) && part.ty().limit() == Some(part.count() as u64)
}

/// Their count, and then the plain form of each.
fn elements(part: View, start: usize, end: usize) -> Option<Effect> {
    if !has_elements(part) || start > end || end > part.count() {
        return None;
    }
    let mut result = ((end - start) as u64).to_le_bytes().to_vec();
    for index in start..end {
        part.part(index).write_plain(&mut result);
    }
    Some(Effect::Gives(result))
}

fn bits_of(part: View) -> Option<Vec<bool>> {
    let bit = |index: usize| part.bytes()[index / 8] >> (index % 8) & 1 == 1;
    has_bits(part).then(|| (0..part.count()).map(bit).collect())
}

fn packed(mut bits: Vec<bool>, has_delimiter: bool) -> Vec<u8> {
    bits.extend(has_delimiter.then_some(true));
    let byte = |bits: &[bool]| bits.iter().rev().fold(0, |byte, bit| byte << 1 | u8::from(*bit));
    bits.chunks(8).map(byte).collect()
}
