//! Chooses the types that are compiled in, and writes each library's structs for them.

use std::path::PathBuf;

use sszdiff_schema::{Catalogue, Preset, SchemaError, Type};

use crate::generate::SubsetTable;
use crate::libraries::Library;

/// The compiled-in types that have serde forms too. A child that is built on demand has them for all.
const IN_JSON: &str = "ssv.*,shape.*";

/// The functions of `subsets` in `lib.rs`, with their types and whether those have their serde forms.
const SUBSETS: [(&str, &str, bool); 5] = [
    ("beacon_vote", "ssv.BeaconVote", false),
    ("ssv", "ssv.*", false),
    ("shapes", "shape.*", false),
    ("blocks", "*.SignedBeaconBlock", false),
    ("probed", IN_JSON, true),
];
/// If it is set in a build for `cargo fuzz`, only the subsets that it names are compiled in.
const SUBSETS_VARIABLE: &str = "SSZDIFF_FUZZ_SUBSETS";

fn is_fuzzing() -> bool {
    std::env::var_os("CARGO_CFG_FUZZING").is_some()
}

fn compiled_in(library: Library) -> &'static str {
    let types = &library.description().compiled_in;
    if is_fuzzing() { types.fuzzing } else { types.mainnet }
}

pub fn write_structs() -> Result<(), Box<dyn std::error::Error>> {
    let out = PathBuf::from(std::env::var("OUT_DIR")?);
    let mainnet = Catalogue::new(Preset::mainnet());
    let select = |patterns: &str| -> Result<Vec<Type>, SchemaError> {
        let mut types = mainnet.select(patterns)?;
        // Each further type lengthens every user's first build. `--build-missing` adds the others.
        types.retain(|named| Catalogue::is_in_first_revision(&named.name));
        Ok(types.into_iter().map(|named| named.ty).collect())
    };
    println!("cargo::rerun-if-env-changed={SUBSETS_VARIABLE}");
    let chosen = std::env::var(SUBSETS_VARIABLE).ok().filter(|_| is_fuzzing());
    let mut subsets = Vec::new();
    for (name, patterns, has_json) in SUBSETS {
        let is_wanted =
            chosen.as_ref().map_or(is_fuzzing(), |names| names.split(',').any(|it| it == name));
        let types = if is_wanted { select(patterns)? } else { Vec::new() };
        subsets.push(SubsetTable { name, types, has_json });
    }
    let is_kept = |ty: &Type, for_json: bool| {
        let has_it = |subset: &SubsetTable| {
            (subset.has_json || !for_json)
                && subset.types.iter().any(|it| it.structure() == ty.structure())
        };
        chosen.is_none() || subsets.iter().any(has_it)
    };
    let mut in_json = select(IN_JSON)?;
    in_json.retain(|ty| is_kept(ty, true));
    for library in Library::ALL {
        let mut types = select(compiled_in(library))?;
        types.retain(|ty| is_kept(ty, false));
        std::fs::write(
            out.join(format!("generated_{}.rs", library.name().replace('-', "_"))),
            library.module_with(&types, &in_json, &subsets),
        )?;
    }
    Ok(())
}
