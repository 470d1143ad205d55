//! SSZ types, the notation they are written in, presets and the built-in catalogue.

mod catalogue;
mod constructor;
mod error;
mod notation;
mod preset;
mod render;
mod rule;
pub mod text;
mod types;

pub use catalogue::{Catalogue, NamedType};
pub use constructor::Constructor;
pub use error::{SchemaError, did_you_mean};
pub use preset::Preset;
pub use rule::{Rule, RuleSet};
pub use types::{Container, Field, IllegalType, Kind, OFFSET_SIZE, Slot, Structure, Type, Union};
