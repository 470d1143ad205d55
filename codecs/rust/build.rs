//! Generates each library's structs from the catalogue.
//!
//! Without the `libraries` feature this script has no dependency, so that a user's test does not
//! compile the schema crate twice.
#![allow(dead_code, reason = "the rest of these modules serves codecs that are built at run time")]

#[cfg(feature = "libraries")]
mod compiled_in;
#[cfg(feature = "libraries")]
#[path = "src/description.rs"]
mod description;
#[cfg(feature = "libraries")]
#[path = "src/generate/mod.rs"]
mod generate;
#[cfg(feature = "libraries")]
#[path = "src/libraries/mod.rs"]
mod libraries;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=build.rs");
    #[cfg(feature = "libraries")]
    {
        println!("cargo::rustc-cfg=has_libraries");
        compiled_in::write_structs()?;
    }
    Ok(())
}
