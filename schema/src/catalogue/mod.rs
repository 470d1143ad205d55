//! Every type that has a name: the built-in schema files and the user's.

mod scope;

use std::cell::{Cell, RefCell};
use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::Path;

use wildmatch::WildMatch;

use crate::notation::{Body, Failure, Module, Value, parse_expression, python_blocks};
use crate::{Kind, Preset, SchemaError, Type, did_you_mean, text};
use scope::{Scope, Source};

/// A type with the name that it is chosen and reported by.
#[derive(Clone, Debug)]
pub struct NamedType {
    pub name: String,
    pub ty: Type,
}

impl From<Type> for NamedType {
    fn from(ty: Type) -> Self {
        Self { name: ty.to_string(), ty }
    }
}

type Evaluated = Result<Value, Failure>;

pub struct Catalogue {
    preset: Preset,
    sources: Vec<Source>,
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
            evaluated: RefCell::default(),
            hints_left: Cell::new(64),
        }
    }

    /// The built-in types and those of `schemas`, with every definition and constant checked.
    pub fn load(preset: Preset, schemas: &[impl AsRef<Path>]) -> Result<Self, SchemaError> {
        let mut catalogue = Self::new(preset);
        for path in schemas {
            let path = path.as_ref();
            catalogue.add_schema(
                &path.display().to_string(),
                &text::read(path, text::MAX_TEXT_BYTES)?,
            )?;
        }
        if !catalogue.preset.overrides.is_empty() {
            catalogue.all()?;
            catalogue.refuse_misspelt_constants()?;
        }
        Ok(catalogue)
    }

    /// Adds the types of a `.py` or `.md` file. They go by their bare names.
    pub fn add_schema(&mut self, file: &str, source: &str) -> Result<(), SchemaError> {
        let is_markdown =
            [".md", ".markdown"].iter().any(|ending| file.to_lowercase().ends_with(ending));
        let module =
            if is_markdown { Module::parse(&python_blocks(source)) } else { Module::parse(source) };
        let module = module.map_err(|error| SchemaError::at(file, error.line, error.message))?;
        let parent = self.user_sources().next_back();
        self.sources.push(Source::user(file, module, parent));
        let scope = Scope::new(self, self.sources.len() - 1);
        let mut defines_something = false;
        let mut passed_over = None;
        for definition in &scope.source().module().definitions {
            match scope.value(&definition.name, 0) {
                Some(Err(Failure { error, foreign: false })) => return Err(error),
                Some(Err(Failure { error, .. })) => passed_over = passed_over.or(Some(error)),
                _ => defines_something = true,
            }
        }
        match (defines_something, passed_over) {
            (true, _) => Ok(()),
            (false, Some(error)) => Err(error),
            (false, None) => Err(SchemaError::new(format!("{file} defines no SSZ type"))),
        }
    }

    /// The type in a file that [`Type::to_schema`] wrote.
    pub fn subject_of(file: &str, source: &str) -> Result<Type, SchemaError> {
        let mut catalogue = Self::new(Preset::mainnet());
        catalogue.add_schema(file, source)?;
        Ok(catalogue.resolve(Type::SUBJECT)?.ty)
    }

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
        self.listed(|_| true)
    }

    /// The types of the user's schema files.
    pub fn user_types(&self) -> Result<Vec<NamedType>, SchemaError> {
        self.listed(|name| !name.contains('.'))
    }

    /// The types for a comma-separated list of names, globs and expressions.
    pub fn select(&self, patterns: &str) -> Result<Vec<NamedType>, SchemaError> {
        let mut selected = Vec::new();
        for pattern in split_outside_brackets(patterns) {
            let is_glob = pattern.contains(['*', '?']) && !pattern.contains(['[', '(']);
            selected.extend(if is_glob {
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

    fn matching(&self, pattern: &str) -> Result<Vec<NamedType>, SchemaError> {
        let glob = WildMatch::new(pattern);
        let matches = |name: &str| {
            glob.matches(name) || name.split_once('.').is_some_and(|(_, bare)| glob.matches(bare))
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
            for module in scope.ancestry().map(Source::module).collect::<Vec<_>>().into_iter().rev()
            {
                names.retain(|name| !module.deleted.contains(name));
                let definitions = module.definitions.iter();
                let classes = definitions
                    .filter(|it| !scope.source().is_fork || matches!(it.body, Body::Class { .. }));
                names.extend(classes.map(|definition| definition.name.clone()));
            }
            for bare in names {
                let name = scope.source().qualify(&bare);
                match wanted(&name).then(|| scope.value(&bare, 0)).flatten() {
                    Some(Ok(Value::Type(ty))) => listed.push(NamedType { name, ty }),
                    Some(Err(Failure { error, foreign: false })) => return Err(error),
                    _ => {}
                }
            }
        }
        Ok(listed)
    }

    /// Official presets hold many constants that size nothing, so only a near miss is an error.
    fn refuse_misspelt_constants(&self) -> Result<(), SchemaError> {
        let Preset { base, overrides, .. } = &self.preset;
        let is_used = |name: &String| {
            base.contains_key(name) || self.evaluated.borrow().keys().any(|(_, used)| used == name)
        };
        for (name, constant) in
            overrides.iter().filter(|(name, _)| name.len() < 80 && !is_used(name))
        {
            let is_near = |known: &&String| strsim::osa_distance(&name.to_uppercase(), known) <= 1;
            if let Some(known) =
                base.keys().filter(|known| !overrides.contains_key(*known)).find(is_near)
            {
                let message = format!("no type uses `{name}`; did you mean `{known}`?");
                return Err(SchemaError::at(&constant.file, constant.line, message));
            }
        }
        Ok(())
    }
}

/// Whether two types have the same structure and the same field names.
fn same_type(left: &Type, right: &Type) -> bool {
    let same_names = match (left.kind(), right.kind()) {
        (Kind::Container(a), Kind::Container(b)) => {
            a.fields.iter().zip(&b.fields).all(|(a, b)| a.name == b.name)
        }
        _ => true,
    };
    left.structure() == right.structure()
        && same_names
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
