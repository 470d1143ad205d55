//! Rust source for a library's types. Structs and fields are numbered, so no name from a schema
//! reaches the code, and types of one structure share one struct.

mod declarations;
mod glue;
mod json;

use std::collections::HashSet;
use std::fmt::Write;

pub use declarations::Declarations;
use sszdiff_schema::Type;

use crate::description::Requirement;
use crate::libraries::Library;

impl Library {
    /// The name of its crate, and of its codec.
    pub fn name(self) -> &'static str {
        self.description().requirements[0].name
    }

    /// The version that is compiled in.
    pub fn version(self) -> &'static str {
        self.description().requirements[0].version
    }

    /// The library itself, then the other crates that its adapter needs.
    pub fn requirements(self) -> Vec<Requirement> {
        self.description().requirements.into()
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
        for ty in types.iter() {
            declarations.declare(ty);
        }
        let mut source = declarations.source().to_string();
        for (ty, name) in declarations.declared() {
            source += &glue::implementations(&declarations, ty, name);
        }
        let all = SubsetTable { name: "subject", types: types.into(), has_json: true };
        for subset in subsets.iter().chain([&all]) {
            source += &subset.source(&declarations);
        }
        format!(
            "use crate::libraries::{}::calls as adapter;\n\
             use crate::calls::{{Called, Reading, Step}};\n\
             use crate::plain::{{Build, Plain}};\n\
             use crate::subject::{{Outcome, Subject}};\n\
             use crate::{{holder::hold, table::Calls}};\n\
             {source}",
            self.name().replace('-', "_")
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
            let table = glue::table(declarations, ty, name, json);
            let _ = writeln!(arms, "        0x{} => const {{ &{table} }},", ty.structure());
        }
        format!(
            "pub fn {}(structure: u128) -> Option<Box<dyn Subject>> {{\n    \
                 Some(hold(match structure {{\n{arms}        _ => return None,\n    }}))\n}}\n",
            self.name
        )
    }
}
