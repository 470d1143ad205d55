//! Rust source for a library's types. Structs and fields are numbered, so no name from a schema
//! reaches the code, and types of one structure share one struct.

mod declarations;
mod glue;
mod json;

use std::collections::HashSet;
use std::fmt::Write;

pub use declarations::Declarations;
use sszdiff_schema::{Structure, Type};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Library {
    EthereumSsz,
    LibSsz,
    SszRs,
    Milhouse,
}

/// A crate that a library's adapter depends on.
#[derive(Clone, Copy, Debug)]
pub struct Requirement {
    pub name: &'static str,
    /// The version that is compiled in.
    pub version: &'static str,
    /// Whether it is released together with the library, under the library's version.
    pub follows_library: bool,
    /// Further keys of its entry in a manifest.
    pub options: &'static str,
}

impl Library {
    pub const ALL: [Self; 4] = [Self::EthereumSsz, Self::LibSsz, Self::SszRs, Self::Milhouse];

    pub fn name(self) -> &'static str {
        match self {
            Self::EthereumSsz => "ethereum_ssz",
            Self::LibSsz => "libssz",
            Self::SszRs => "ssz_rs",
            Self::Milhouse => "milhouse",
        }
    }

    /// The version that is compiled in.
    pub fn version(self) -> &'static str {
        self.requirements()[0].version
    }

    /// The library itself, then the other crates that its adapter needs.
    pub fn requirements(self) -> Vec<Requirement> {
        let own =
            |name, version, options| Requirement { name, version, follows_library: true, options };
        let other =
            |name, version, options| Requirement { name, version, follows_library: false, options };
        let sigma_prime = [
            own("ethereum_ssz", "0.10.4", ""),
            own("ethereum_ssz_derive", "0.10.4", ""),
            other("ssz_types", "0.14.1", ""),
            other("tree_hash", "0.12.1", ""),
            other("tree_hash_derive", "0.12.1", ""),
            other("alloy-primitives", "1", ", default-features = false"),
            other("ethereum_serde_utils", "0.8", ""),
            other("serde", "1", ", features = [\"derive\"]"),
        ];
        match self {
            Self::EthereumSsz => sigma_prime.into(),
            Self::Milhouse => {
                let rest =
                    sigma_prime.map(|crate_| Requirement { follows_library: false, ..crate_ });
                [&[own("milhouse", "0.9.0", "")], &rest[..]].concat()
            }
            Self::LibSsz => vec![
                own("libssz", "0.3.0", ", features = [\"ethereum_types\"]"),
                own("libssz-derive", "0.3.0", ""),
                own("libssz-merkle", "0.3.0", ", features = [\"ethereum_types\"]"),
                own("libssz-types", "0.3.0", ""),
                other("ethereum-types", "0.15", ", default-features = false"),
            ],
            Self::SszRs => {
                vec![own("ssz_rs", "0.9.0", ", default-features = false, features = [\"std\"]")]
            }
        }
    }

    /// A module whose `subject(structure)` gives a value of each of `types`, and of each type
    /// within them, that the library can express.
    pub fn module(self, types: &[Type]) -> String {
        self.module_with(types, types, &[])
    }

    /// The same, with serde forms for only some of the types. Each of `subsets` is a further function
    /// like `subject`, by its name, for those of `types` that are among its own or their parts.
    #[doc(hidden)]
    pub fn module_with(
        self,
        types: &[Type],
        in_json: &[Type],
        subsets: &[(&str, Vec<Type>)],
    ) -> String {
        let mut declarations = Declarations::new(self).with_json(in_json);
        types.iter().for_each(|ty| _ = declarations.declare(ty));
        let mut source = declarations.source().to_string();
        let mut structures = Vec::new();
        for (ty, name) in declarations.declared() {
            source += &glue::implementations(self, ty, name);
            let subject = glue::subject(self, ty, name, declarations.json_functions(ty));
            let _ =
                writeln!(source, "fn new_{}() -> Box<dyn Subject> {{ {subject} }}", ty.structure());
            structures.push(ty.structure());
        }
        source += &table("subject", structures.iter());
        for (name, own_types) in subsets {
            let own: HashSet<_> =
                own_types.iter().flat_map(Type::with_parts).map(|ty| ty.structure()).collect();
            source += &table(name, structures.iter().filter(|structure| own.contains(structure)));
        }
        format!(
            "use crate::libraries::{} as adapter;\n\
             use crate::calls::{{Called, Reading, Step, answer_in_json}};\n\
             use crate::plain::{{Build, Plain}};\n\
             use crate::subject::{{Outcome, Subject, hold, hold_with_json}};\n\
             {source}",
            self.name()
        )
    }
}

/// A function from a structure to an empty subject of it.
fn table<'a>(name: &str, structures: impl Iterator<Item = &'a Structure>) -> String {
    let arms: String = structures.map(|it| format!("        0x{it} => new_{it},\n")).collect();
    format!(
        "pub fn {name}(structure: u128) -> Option<Box<dyn Subject>> {{\n    \
             let new: fn() -> Box<dyn Subject> = match structure {{\n{arms}        _ => return None,\n    }};\n    \
             Some(new())\n}}\n"
    )
}
