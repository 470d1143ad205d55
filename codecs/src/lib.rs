//! The libraries under test, behind one trait.
//!
//! Its items are not meant for new code, which should use `sszdiff-test`.

mod child;
mod client;
mod codec;
mod definition;
mod error;
mod info;
mod init;
mod process_group;
mod registry;
mod rust;
#[cfg(test)]
#[allow(dead_code, unused_imports, reason = "the rest is used in a client's child")]
mod rust_client;
mod setup;
mod sources;
mod verdict;

pub use child::{ChildCodec, Exchange, resident_bytes};
pub use client::in_words;
pub use client::{Allowed, Only, must_take_any_bytes};
pub use codec::{ClientType, Codec, Lapse, Limits, Reproducer, Session, Shown};
pub use definition::Difference;
pub use error::CodecError;
pub use exchange::{Answer, Answers, Case, Operation, Operations, Status};
pub use in_process::{WatchedAllocator, install_panic_hook};
pub use info::CodecInfo;
pub use init::Draft;
pub use process_group::die_with_parent;
pub use registry::{Listed, Registry};
pub use rust::{Extend, OwnType, RustCodec, in_own_process, serve_if_asked, this_program};
pub use setup::{LinkedClient, Matches};

// `rust_client` is also compiled into a client's child, where these are modules of the same crate.
use sszdiff_exchange::{exchange, in_process};
