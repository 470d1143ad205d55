//! The first stage: putting inputs to codecs.

mod asker;
mod batch;
mod codec_set;
mod deadline;
mod journal;
mod open_codec;
mod question;
mod rerun;
mod stored;
mod types;
mod used;

pub(crate) use asker::Asker;
pub(crate) use batch::{Batch, Item};
pub(crate) use codec_set::CodecSet;
pub(crate) use deadline::Deadline;
pub(crate) use question::Question;
pub(crate) use rerun::LIBRARY_STACK;
pub(crate) use stored::{StoredProbe, stored_probe};
pub(crate) use types::{TypeId, Types};
