//! Every type that has a name: the built-in schema files and the user's.

mod document_paths;
mod preset_checks;
mod scope;
mod source;
mod user;

use std::cell::{Cell, RefCell};
use std::collections::{BTreeSet, HashMap, HashSet};

use wildmatch::WildMatch;

use crate::notation::{Body, Failure, Value, parse_expression};
use crate::{Kind, Preset, SchemaError, Type, did_you_mean};
use scope::Scope;
use source::{EARLIER_SSV, Source};

/// A type with the name that it is chosen and reported by.
#[derive(Clone, Debug)]
pub struct NamedType {
    /// As in `deneb.BeaconBlock`, or an expression.
    pub name: String,
    /// The type itself.
    pub ty: Type,
}

impl From<Type> for NamedType {
    fn from(ty: Type) -> Self {
        Self { name: ty.to_string(), ty }
    }
}

type Evaluated = Result<Value, Failure>;

/// The built-in types and the user's, by name, under one preset.
pub struct Catalogue {
    preset: Preset,
    sources: Vec<Source>,
    /// Documents beside the user's, for names that nothing else defines.
    neighbours: Vec<Source>,
    notes: RefCell<Vec<String>>,
    /// By source and name. `None` marks a definition under evaluation, which reveals a cycle.
    evaluated: RefCell<HashMap<(usize, String), Option<Evaluated>>>,
    hints_left: Cell<usize>,
}

impl Catalogue {
    /// The built-in types, sized by `preset`.
    pub fn new(preset: Preset) -> Self {
        Self {
            preset,
            sources: Source::built_in(),
            neighbours: Vec::new(),
            notes: RefCell::default(),
            evaluated: RefCell::default(),
            hints_left: Cell::new(64),
        }
    }

    /// The type in a file that [`Type::to_schema`] wrote.
    pub fn subject_of(file: &str, source: &str) -> Result<Type, SchemaError> {
        let mut catalogue = Self::new(Preset::mainnet());
        catalogue.add_schema(file, source)?;
        Ok(catalogue.resolve(Type::SUBJECT)?.ty)
    }

    /// The preset that sizes its types.
    pub fn preset(&self) -> &Preset {
        &self.preset
    }

    /// The type for a name or an expression.
    pub fn resolve(&self, name_or_expression: &str) -> Result<NamedType, SchemaError> {
        let wanted = name_or_expression.trim();
        let expression = parse_expression(wanted).map_err(|message| {
            SchemaError::new(format!("cannot read the type `{wanted}`: {message}"))
        })?;
        let scope = Scope::outermost(self);
        let evaluator = scope.evaluator(None, 0);
        let ty = evaluator.evaluate(&expression).and_then(|value| evaluator.as_type(value));
        let ty = ty.map_err(|failure| failure.error)?;
        let is_bare_name = wanted.chars().all(|c| c.is_alphanumeric() || c == '_');
        let name = match scope.home_of(wanted) {
            Some(prefix) if is_bare_name => format!("{prefix}.{wanted}"),
            _ if wanted.contains(['[', '(']) => ty.to_string(),
            _ => wanted.into(),
        };
        Ok(NamedType { name, ty })
    }

    /// Every built-in type, then the user's.
    pub fn all(&self) -> Result<Vec<NamedType>, SchemaError> {
        self.listed(|name| !name.starts_with(EARLIER_SSV))
    }

    /// The types of the user's schema files, and those of their fork that they change.
    pub fn user_types(&self) -> Result<Vec<NamedType>, SchemaError> {
        let types = self.listed(|name| !name.contains('.'))?;
        self.first_unreadable_type().filter(|_| types.is_empty()).map_or(Ok(types), Err)
    }

    /// The types for a comma-separated list of names, globs and expressions.
    pub fn select(&self, patterns: &str) -> Result<Vec<NamedType>, SchemaError> {
        let mut selected = Vec::new();
        for pattern in split_outside_brackets(patterns) {
            selected.extend(if is_glob(pattern) {
                self.matching(pattern)?
            } else {
                vec![self.resolve(pattern)?]
            });
        }
        let mut seen = HashSet::new();
        selected.retain(|named| seen.insert(named.name.clone()));
        if selected.is_empty() {
            return Err(SchemaError::new("no type is named; `sszdiff types` lists them"));
        }
        Ok(selected)
    }

    /// Those types of [`select`](Self::select) that `patterns` name in full, and not by a glob.
    #[doc(hidden)]
    pub fn named_in_full(&self, patterns: &str) -> Result<Vec<NamedType>, SchemaError> {
        let names = split_outside_brackets(patterns).filter(|it| !is_glob(it));
        names.map(|name| self.resolve(name)).collect()
    }

    fn matching(&self, pattern: &str) -> Result<Vec<NamedType>, SchemaError> {
        let glob = WildMatch::new(pattern);
        let matches = |name: &str| {
            let bare = name.split_once('.').map(|(_, bare)| bare);
            (glob.matches(name) || bare.is_some_and(|bare| glob.matches(bare)))
                && (!name.starts_with(EARLIER_SSV) || pattern.starts_with(EARLIER_SSV))
        };
        let found = self.listed(matches)?;
        if found.is_empty() {
            let prefixes =
                self.sources.iter().filter_map(|source| Some(format!("{}.*", source.prefix?)));
            let hint = did_you_mean(
                pattern,
                prefixes.chain(self.all()?.into_iter().map(|named| named.name)),
            );
            return Err(SchemaError::new(format!("no type matches `{pattern}`{hint}")));
        }
        Ok(found)
    }

    fn user_sources(&self) -> impl DoubleEndedIterator<Item = usize> {
        (0..self.sources.len()).filter(|index| self.sources[*index].prefix.is_none())
    }

    /// A fork lists its containers; its aliases are only shorthand. Other files list every type.
    fn listed(&self, wanted: impl Fn(&str) -> bool) -> Result<Vec<NamedType>, SchemaError> {
        let mut listed = Vec::new();
        let built_in =
            (0..self.sources.len()).filter(|index| self.sources[*index].prefix.is_some());
        for scope in
            built_in.chain(self.user_sources().next_back()).map(|index| Scope::new(self, index))
        {
            let mut names = BTreeSet::new();
            for source in scope.ancestry().collect::<Vec<_>>().into_iter().rev() {
                let module = source.module();
                names.retain(|name| !module.deleted.contains(name));
                let definitions = module.definitions.iter();
                let classes = definitions
                    .filter(|it| !source.is_fork || matches!(it.body, Body::Class { .. }));
                names.extend(classes.map(|definition| definition.name.clone()));
            }
            for bare in names {
                let name = scope.source().qualify(&bare);
                match wanted(&name).then(|| scope.value(&bare, 0)).flatten() {
                    Some(Ok(Value::Type(_))) if scope.inherits_unchanged(&bare) => {}
                    Some(Ok(Value::Type(ty))) => listed.push(NamedType { name, ty }),
                    Some(Err(Failure { error, foreign: false })) if !scope.has_documents() => {
                        return Err(error);
                    }
                    _ => {}
                }
            }
        }
        Ok(listed)
    }
}

/// Whether two types have the same structure and field names, and no soft limit that differs.
fn same_type(left: &Type, right: &Type) -> bool {
    let same_names = match (left.kind(), right.kind()) {
        (Kind::Container(a), Kind::Container(b)) => {
            a.fields.iter().zip(&b.fields).all(|(a, b)| a.name == b.name)
        }
        _ => true,
    };
    left.structure() == right.structure()
        && same_names
        && left.soft_limit().zip(right.soft_limit()).is_none_or(|(a, b)| a == b)
        && left.kind().parts().zip(right.kind().parts()).all(|(a, b)| same_type(a, b))
}

fn split_outside_brackets(list: &str) -> impl Iterator<Item = &str> {
    let mut depth = 0i64;
    let is_separator = move |c: char| {
        depth += i64::from("[({".contains(c)) - i64::from("])}".contains(c));
        c == ',' && depth == 0
    };
    list.split(is_separator).map(str::trim).filter(|pattern| !pattern.is_empty())
}

fn is_glob(pattern: &str) -> bool {
    pattern.contains(['*', '?']) && !pattern.contains(['[', '('])
}
