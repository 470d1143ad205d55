//! Generates each library's structs from the catalogue.

use std::path::PathBuf;

use sszdiff_schema::{Catalogue, Preset, SchemaError, Type};

#[allow(dead_code, reason = "the rest serves codecs that are built at run time")]
#[path = "src/generate/mod.rs"]
mod generate;

use generate::{Library, SubsetTable};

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

/// The types of the mainnet preset, and of the minimal one. Each adds to the build's time, and any
/// other can be built on demand, as a child.
fn compiled_in(library: Library) -> [&'static str; 2] {
    const BLOCK_AND_STATE: &str = "fulu.SignedBeaconBlock,fulu.BeaconState";
    // Instrumented code takes far longer to compile, and the fuzz targets use only these.
    let is_fuzzing = is_fuzzing();
    match library {
        Library::EthereumSsz if is_fuzzing => ["ssv.*,shape.*,*.SignedBeaconBlock", "BeaconVote"],
        Library::LibSsz | Library::SszRs if is_fuzzing => {
            ["ssv.*,shape.*,fulu.SignedBeaconBlock,gloas.SignedBeaconBlock", "BeaconVote"]
        }
        Library::Milhouse if is_fuzzing => ["shape.*List*,shape.*Vector*", "BeaconVote"],
        Library::EthereumSsz => ["*", "*"],
        Library::LibSsz => {
            ["ssv.*,generic.*,shape.*,deneb.*BeaconBlock,fulu.*,gloas.*", BLOCK_AND_STATE]
        }
        Library::SszRs => ["ssv.*,generic.*,shape.*,fulu.*", BLOCK_AND_STATE],
        Library::Milhouse => [
            "ssv.BeaconVote,shape.*List*,shape.*Vector*,shape.Nested,shape.Interleaved,fulu.BeaconState",
            "fulu.BeaconState",
        ],
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=src/generate");
    println!("cargo::rustc-check-cfg=cfg(ssz_rs_before_0_9)");
    let out = PathBuf::from(std::env::var("OUT_DIR")?);
    let catalogues = [Preset::mainnet(), Preset::minimal()].map(Catalogue::new);
    let select = |patterns: &str| -> Result<Vec<Type>, SchemaError> {
        Ok(catalogues[0].select(patterns)?.into_iter().map(|named| named.ty).collect())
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
        let mut types = Vec::new();
        for (catalogue, patterns) in catalogues.iter().zip(compiled_in(library)) {
            types.extend(catalogue.select(patterns)?.into_iter().map(|named| named.ty));
        }
        types.retain(|ty| is_kept(ty, false));
        std::fs::write(
            out.join(format!("generated_{}.rs", library.name())),
            library.module_with(&types, &in_json, &subsets),
        )?;
    }
    Ok(())
}
