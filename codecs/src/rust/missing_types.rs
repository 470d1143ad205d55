//! Which of the types that a compiled-in library lacks are built as a child.

use std::cell::LazyCell;
use std::collections::HashSet;
use std::sync::LazyLock;

use sszdiff_rust_adapters::{Declarations, Library};
use sszdiff_schema::{Catalogue, Preset, Structure, Type};

/// For which types a compiled-in library gets a child built, which takes a minute the first time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extend {
    /// Only for those of the minimal preset that the library comes with. It lacks all others that
    /// it was not compiled with.
    Never,
    /// Also for types outside the built-in catalogue and presets.
    ForeignTypes,
    /// For every chosen type that the library can express.
    AllTypes,
}

static ON_MAINNET: LazyLock<HashSet<Structure>> = LazyLock::new(|| structures(Preset::mainnet()));
static ON_MINIMAL: LazyLock<HashSet<Structure>> = LazyLock::new(|| structures(Preset::minimal()));

/// The types of the library's child, for a command that has `chosen` these. Empty if it needs no child.
pub(crate) fn types_to_build(library: Library, mut chosen: Vec<Type>, extend: Extend) -> Vec<Type> {
    let is_missing = |ty: &Type| library.subject(ty.structure()).is_none();
    let usual =
        LazyCell::new(|| types_of(Preset::minimal(), library.description().compiled_in.minimal));
    // A type that both presets share is no sign that the command is on the minimal one.
    let needs_minimal = |ty: &Type| {
        !ON_MAINNET.contains(&ty.structure())
            && usual.iter().any(|it| it.structure() == ty.structure())
    };
    let is_foreign =
        |ty: &Type| !ON_MAINNET.contains(&ty.structure()) && !ON_MINIMAL.contains(&ty.structure());
    let is_wanted = |ty: &Type| match extend {
        Extend::Never => needs_minimal(ty),
        Extend::ForeignTypes => needs_minimal(ty) || is_foreign(ty),
        Extend::AllTypes => true,
    };
    let mut declarations = Declarations::new(library);
    chosen.retain(|ty| is_missing(ty) && is_wanted(ty) && declarations.declare(ty).is_some());
    // One build then serves every later command on that preset, whichever types it has.
    if !chosen.is_empty() && chosen.iter().all(needs_minimal) {
        return usual.iter().filter(|ty| is_missing(ty)).cloned().collect();
    }
    chosen
}

/// The built-in catalogue's types that match `patterns`.
pub(crate) fn types_of(preset: Preset, patterns: &str) -> Vec<Type> {
    let types = Catalogue::new(preset).select(patterns).expect("the catalogue is tested");
    types.into_iter().map(|named| named.ty).collect()
}

fn structures(preset: Preset) -> HashSet<Structure> {
    types_of(preset, "*").iter().map(Type::structure).collect()
}
