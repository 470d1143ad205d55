//! Cases and answers, and calling a Rust library on them in this process.
//!
//! This code runs for every input, so it is optimised, and is a crate apart from the rest of
//! `sszdiff-codecs`, which is not. Its items serve sszdiff's own crates.
#![allow(missing_docs, reason = "what users see is documented, and exported by `sszdiff-codecs`")]

pub mod exchange;
pub mod in_process;

// These files are also compiled into Rust children, where the adapters are modules of the same crate.
use sszdiff_rust_adapters::{self as subject, calls};

macro_rules! files {
    ($($path:literal),*) => { [$(($path, include_str!($path))),*] };
}

/// The files, by path, that every Rust child is built from.
pub const FILES_OF_EVERY_CHILD: [(&str, &str); 7] = files!(
    "exchange/mod.rs",
    "exchange/answers.rs",
    "exchange/frames.rs",
    "exchange/operation.rs",
    "in_process/output.rs",
    "in_process/panics.rs",
    "in_process/threads.rs"
);

/// The further files of a library's child.
pub const FILES_OF_A_LIBRARYS_CHILD: [(&str, &str); 7] = files!(
    "in_process/mod.rs",
    "in_process/allocator.rs",
    "in_process/edit.rs",
    "in_process/exercise.rs",
    "in_process/measure.rs",
    "in_process/requests.rs",
    "in_process/serve.rs"
);
