//! Rust source for a library's types. Structs and fields are numbered, so no name from a schema
//! reaches the code, and types of one structure share one struct.

mod declarations;
mod glue;
mod json;

use std::collections::HashSet;
use std::fmt::Write;

pub use declarations::Declarations;
use sszdiff_schema::Type;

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

    /// The same, with serde forms for only some of the types, and a further function for each of `subsets`.
    #[doc(hidden)]
    pub fn module_with(self, types: &[Type], in_json: &[Type], subsets: &[SubsetTable]) -> String {
        let mut declarations = Declarations::new(self).with_json(in_json);
        types.iter().for_each(|ty| _ = declarations.declare(ty));
        let mut source = declarations.source().to_string();
        for (ty, name) in declarations.declared() {
            source += &glue::implementations(self, ty, name);
        }
        let all = SubsetTable { name: "subject", types: types.into(), has_json: true };
        for subset in subsets.iter().chain([&all]) {
            source += &subset.source(&declarations);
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

/// A generated function like `subject`, for those declared types that are among `types` or their parts.
#[doc(hidden)]
pub struct SubsetTable {
    pub name: &'static str,
    pub types: Vec<Type>,
    pub has_json: bool,
}

impl SubsetTable {
    fn source(&self, declarations: &Declarations) -> String {
        let with_parts = self.types.iter().flat_map(Type::with_parts);
        let own: HashSet<_> = with_parts.map(|ty| ty.structure()).collect();
        let mut arms = String::new();
        for (ty, name) in
            declarations.declared().iter().filter(|(ty, _)| own.contains(&ty.structure()))
        {
            let json = if self.has_json { declarations.json_functions(ty) } else { None };
            let subject = glue::subject(declarations.library(), ty, name, json);
            let _ = writeln!(arms, "        0x{} => {subject},", ty.structure());
        }
        format!(
            "pub fn {}(structure: u128) -> Option<Box<dyn Subject>> {{\n    \
                 Some(match structure {{\n{arms}        _ => return None,\n    }})\n}}\n",
            self.name
        )
    }
}
