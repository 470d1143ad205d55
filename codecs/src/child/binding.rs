//! What a child is told of a type's origin, and what it says of the type.

use serde_json::Value;
use sszdiff_schema::{Catalogue, NamedType};

use crate::definition::{Comparison, FieldNames, compared};
use crate::{ClientType, Difference, Operation, Operations};

const MAX_REASON_CHARS: usize = 200;

#[derive(Default)]
pub(super) struct Binding {
    pub operations: Operations,
    pub reason: Option<String>,
    pub differences: Vec<Difference>,
    pub client_type: ClientType,
}

fn short_text(text: &Value) -> Option<String> {
    Some(text.as_str()?.chars().take(MAX_REASON_CHARS).collect())
}

impl Binding {
    /// From a `TYPE` reply. Only a type of the catalogue is one that a client must agree with.
    pub fn read(
        reply: &Value,
        named: &NamedType,
        is_of_catalogue: bool,
        names: &FieldNames,
    ) -> Self {
        let Comparison { differences, paired_by_position } =
            compared(&named.ty, &reply["definition"], names);
        if !is_of_catalogue && !differences.is_empty() {
            let reason = "the client's definition is of another type".into();
            return Self { reason: Some(reason), ..Self::default() };
        }
        // A later release may know operations that this one does not.
        let names = reply["operations"].as_array().into_iter().flatten();
        let operations = names.filter_map(|name| Operation::from_name(name.as_str()?));
        let lacks = reply["lacks"].as_object().into_iter().flatten();
        let lacks =
            lacks.filter_map(|(name, why)| Some((Operation::from_name(name)?, short_text(why)?)));
        let definition = &reply["definition"];
        Self {
            client_type: ClientType {
                symbol: reply["symbol"].as_str().map(String::from),
                has_definition: !definition["fields"].is_null() || !definition["element"].is_null(),
                lacks: lacks.collect(),
                paired_by_position,
            },
            operations: operations.filter(|it| *it != Operation::Definition).collect(),
            reason: short_text(&reply["reason"]),
            differences,
        }
    }

    pub fn drop_json(&mut self) {
        let json = Operations::of(&[Operation::ToJson, Operation::FromJson]);
        self.operations = self.operations.without(json);
        self.client_type.lacks.retain(|(operation, _)| !json.contains(*operation));
    }
}

/// The presets in which the catalogue's type of this name is exactly this one.
/// `of_schemas` are the names in a manifest's schemas, which have no prefix.
pub(super) fn presets_of<'a>(
    named: &NamedType,
    catalogues: &'a [Catalogue],
    of_schemas: &[String],
) -> Vec<&'a str> {
    let NamedType { name, ty } = named;
    let is_named = name.contains('.') || of_schemas.contains(name);
    if !is_named || name.contains('[') || name.starts_with("random.") {
        return Vec::new();
    }
    let has_it = |catalogue: &&Catalogue| {
        catalogue.resolve(name).is_ok_and(|own| own.ty.structure() == ty.structure())
    };
    catalogues.iter().filter(has_it).map(|catalogue| catalogue.preset().name()).collect()
}
