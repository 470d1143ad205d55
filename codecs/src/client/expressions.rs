//! The calls that a manifest spells out, where a client does not use its library's usual ones.

use serde::{Deserialize, Serialize};

use super::Manifest;
use super::symbols::{fill_in_fork, split_name};

/// The key of the expressions for every type.
pub(super) const EVERY_TYPE: &str = "*";

/// The user's own code for each call. An empty text says that the type has no such call.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Expressions<T = String> {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unmarshal: Option<T>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub marshal: Option<T>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub root: Option<T>,
}

impl Manifest {
    /// Those for one of the catalogue's types, with each placeholder filled in but `{type}`.
    pub fn expressions_for(&self, name: &str, preset: &str) -> Expressions {
        let (fork, bare) = split_name(name);
        let tables = [name, bare, EVERY_TYPE].map(|key| self.expressions.get(key));
        let preset = self.presets.get(preset).map_or(preset, |symbol| symbol.get_ref());
        let most_exact = |call: fn(&Expressions<super::Text>) -> &Option<super::Text>| {
            let text = tables.iter().flatten().find_map(|table| call(table).as_ref())?;
            Some(fill_in_fork(text.get_ref(), fork).replace("{preset}", preset))
        };
        Expressions {
            unmarshal: most_exact(|table| &table.unmarshal),
            marshal: most_exact(|table| &table.marshal),
            root: most_exact(|table| &table.root),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_most_exact_table_gives_each_call() {
        let source = r#"
            name = "mine"
            language = "rust"
            package = "types"
            version = "1"
            types = ["types::{name}"]
            presets = { mainnet = "Main" }
            expressions."*" = { unmarshal = "{type}::read({Fork}, bytes)?", root = "any" }
            expressions.BeaconState.root = "cached::<{preset}>(value)"
            expressions."deneb.BeaconState".root = ""
        "#;
        let manifest = Manifest::parse("m.toml".as_ref(), source, &[]).unwrap();
        let of = |name| manifest.expressions_for(name, "mainnet");
        assert_eq!(of("fulu.Fork").unmarshal.unwrap(), "{type}::read(Fulu, bytes)?");
        assert_eq!((of("fulu.Fork").root.unwrap(), of("fulu.Fork").marshal), ("any".into(), None));
        assert_eq!(of("fulu.BeaconState").root.unwrap(), "cached::<Main>(value)");
        assert_eq!(of("deneb.BeaconState").root.unwrap(), "");
    }
}
