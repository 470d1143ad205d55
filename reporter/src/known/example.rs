//! The input that a known entry carries.

use serde::{Deserialize, Serialize};
use sszdiff_reference::{View, join};
use sszdiff_schema::{Catalogue, Kind, NamedType, Preset, Type, text};

use crate::ReportError;

const MAX_BUILT_BYTES: usize = 64 << 20;

/// An input that shows an entry's fault, by which a run can tell that the entry is outdated.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Example {
    /// A name or an expression. With `schema`, only a label.
    #[serde(rename = "type")]
    pub type_name: String,
    /// The definitions that the type needs, if the catalogue lacks it.
    pub schema: Option<String>,
    /// A built-in preset, if not mainnet.
    pub preset: Option<String>,
    /// Names of fields, between dots. `hex` is then that field, in the type's default value.
    pub at: Option<String>,
    /// Makes `hex` one element of a list of this many, or eight bits of a bitlist of this many bytes.
    pub repeat: Option<usize>,
    /// The input, or the part of it that `at` names.
    pub hex: String,
    /// The proof, the edits or the earlier inputs, as JSON.
    pub probe: Option<String>,
}

impl Example {
    /// The type and the whole input.
    pub fn input(&self) -> Result<(NamedType, Vec<u8>), ReportError> {
        let preset = match self.preset.as_deref() {
            None => Preset::mainnet(),
            Some(name) if Preset::BUILT_IN_NAMES.contains(&name) => Preset::load(name)?,
            Some(other) => return Err(ReportError(format!("`{other}` is no built-in preset"))),
        };
        let ty = match &self.schema {
            Some(schema) => Catalogue::subject_of("the example's schema", schema)?,
            None => Catalogue::new(preset).resolve(&self.type_name)?.ty,
        };
        let bytes = self.bytes(&ty)?;
        Ok((NamedType { name: self.type_name.clone(), ty }, bytes))
    }

    fn bytes(&self, ty: &Type) -> Result<Vec<u8>, ReportError> {
        let given = text::parse_hex(&self.hex)?;
        if self.at.is_none() && self.repeat.is_none() {
            return Ok(given);
        }
        if ty.min_size() > MAX_BUILT_BYTES {
            return Err(too_large());
        }
        let default = default_encoding(ty);
        let whole = View::assume_valid(ty, &default);
        let mut steps = Vec::new();
        for name in self.at.iter().flat_map(|path| path.split('.')) {
            let holder = whole.descend(&steps);
            let is_named = |index: &usize| holder.step_name(*index) == format!(".{name}");
            let missing = || ReportError(format!("{} has no field `{name}`", holder.ty()));
            steps.push((0..holder.part_count()).find(is_named).ok_or_else(missing)?);
        }
        let part = match self.repeat {
            Some(count) => repeated(whole.descend(&steps).ty(), &given, count)?,
            None => given,
        };
        let mut bytes = default.clone();
        whole.splice(&steps, &part, &mut bytes);
        Ok(bytes)
    }
}

/// No bytes stand for a default element.
fn repeated(list: &Type, given: &[u8], count: usize) -> Result<Vec<u8>, ReportError> {
    let unit = match list.kind() {
        Kind::List { element, .. } if element.min_size() > MAX_BUILT_BYTES => {
            return Err(too_large());
        }
        Kind::List { element, .. } if given.is_empty() => default_encoding(element),
        Kind::List { .. } | Kind::BitList { .. } => given.into(),
        _ => return Err(ReportError(format!("`repeat` needs a list, not {list}"))),
    };
    if count.saturating_mul(unit.len().max(1)) > MAX_BUILT_BYTES {
        return Err(too_large());
    }
    Ok(match list.kind() {
        Kind::List { element, .. } => {
            join(std::iter::repeat_n(View::assume_valid(element, &unit), count))
        }
        _ => [unit.repeat(count), vec![1]].concat(),
    })
}

fn too_large() -> ReportError {
    ReportError(format!("an example has at most {MAX_BUILT_BYTES} bytes"))
}

fn default_encoding(ty: &Type) -> Vec<u8> {
    if let Some(size) = ty.fixed_size() {
        return vec![0; size];
    }
    match ty.kind() {
        Kind::List { .. } => Vec::new(),
        Kind::BitList { .. } => vec![1],
        Kind::Union(union) => {
            let (selector, option) = &union.options[0];
            [vec![*selector], option.as_ref().map(default_encoding).unwrap_or_default()].concat()
        }
        Kind::Vector { element, length } => {
            let unit = default_encoding(element);
            join(std::iter::repeat_n(View::assume_valid(element, &unit), *length))
        }
        kind => {
            let parts: Vec<_> = kind.parts().map(|part| (part, default_encoding(part))).collect();
            join(parts.iter().map(|(part, bytes)| View::assume_valid(part, bytes)))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn input(keys: &str) -> Result<String, String> {
        let example: Example = toml::from_str(keys).unwrap();
        example.input().map(|(_, bytes)| hex::encode(bytes)).map_err(|error| error.0)
    }

    #[test]
    fn a_field_is_set_in_the_default_value() {
        let keys = "type = 'phase0.Fork'\nat = 'current_version'\nhex = '01020304'";
        assert_eq!(input(keys).unwrap(), "00000000010203040000000000000000");
        let error = input(&keys.replace("current", "next")).unwrap_err();
        assert!(error.contains("no field `next_version`"), "{error}");
    }

    #[test]
    fn elements_are_repeated_within_a_bound() {
        let keys = "type = 'List[BitList[2], 1]'\nrepeat = 2\nhex = ''";
        assert_eq!(input(keys).unwrap(), "08000000090000000101");
        assert!(input(&keys.replace("= 2", "= 99999999999")).unwrap_err().contains("at most"));
    }
}
