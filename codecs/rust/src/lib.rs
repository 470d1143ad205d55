//! Adapters for Rust SSZ libraries. Their structs are generated from the catalogue, and use each
//! library's own derives and collections.
//!
//! This is a crate of its own because those structs take most of the build's time. Without the
//! feature `libraries` it has none of them, and depends on none of the libraries.
//!
//! Its items are not meant for new code, which should use `sszdiff-test`.
#![cfg_attr(not(has_libraries), allow(dead_code, reason = "some serves only the generated code"))]
#![cfg_attr(fuzzing, allow(dead_code, unused_imports, reason = "it may have few types, or none"))]

#[doc(hidden)]
pub mod calls;
mod description;
mod generate;
#[cfg(has_libraries)]
mod holder;
#[macro_use]
mod libraries;
#[cfg(has_libraries)]
mod plain;
mod subject;
#[cfg(has_libraries)]
mod table;

pub use description::{CallSpellings, Description, Requirement};
pub use generate::{Declarations, SubsetTable};
pub use libraries::Library;
pub use subject::{Change, Offers, Outcome, Reply, Special, Subject};

/// Each is [`Library::subject`] for the types of one fuzz target. The linker leaves the other types out of a
/// program that calls only this, and libFuzzer then has none of their counters to go through after each input.
/// They are empty outside a build for `cargo fuzz`.
#[doc(hidden)]
pub mod subsets {
    use sszdiff_schema::Structure;

    use super::{Library, Subject};

    pub type Subset = fn(Library, Structure) -> Option<Box<dyn Subject>>;

    macro_rules! subsets {
        ($($name:ident),*) => {$(
            pub fn $name(library: Library, structure: Structure) -> Option<Box<dyn Subject>> {
                generated_function!(library, $name)(structure.0)
            }
        )*};
    }
    subsets!(beacon_vote, ssv, shapes, blocks, probed);
}

impl Library {
    /// An empty value of the compiled-in type with this structure, if the library has one.
    pub fn subject(self, structure: sszdiff_schema::Structure) -> Option<Box<dyn Subject>> {
        generated_function!(self, subject)(structure.0)
    }

    /// The files, by path, that [`Library::module`] needs around it in a crate of its own.
    pub fn support_files(self) -> Vec<(&'static str, &'static str)> {
        macro_rules! files {
            ($($path:literal),*) => { vec![$(($path, include_str!($path))),*] };
        }
        let shared =
            files!("calls.rs", "description.rs", "holder.rs", "plain.rs", "subject.rs", "table.rs");
        [&shared, self.description().files].concat()
    }
}
