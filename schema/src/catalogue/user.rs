//! Reading the user's schema files into a catalogue.

use std::path::Path;

use super::Catalogue;
use super::document_paths::{is_document, is_of_fork, neighbours_of};
use super::scope::Scope;
use super::source::Source;
use crate::notation::{Body, Definition, Failure, Module, is_built_in, parse_document};
use crate::{Preset, SchemaError, did_you_mean, text};

/// Packages whose names mean what the catalogue's do.
const SPEC_PACKAGES: [&str; 4] = ["eth2spec", "eth_consensus_specs", "remerkleable", "ssz"];
/// Of what one file passes over, only so much is listed.
const MAX_NOTES_FOR_A_FILE: usize = 20;

impl Catalogue {
    /// The built-in types and those of `schemas`, with every definition and constant checked.
    pub fn load(preset: Preset, schemas: &[impl AsRef<Path>]) -> Result<Self, SchemaError> {
        Self::load_on_fork(preset, None, schemas)
    }

    /// As [`load`](Self::load), for schemas that build on a fork: its names are in scope, and its
    /// types change with what they redefine. A document in `specs/electra/` needs no `fork`.
    pub fn load_on_fork(
        preset: Preset,
        fork: Option<&str>,
        schemas: &[impl AsRef<Path>],
    ) -> Result<Self, SchemaError> {
        let mut catalogue = Self::new(preset);
        let paths: Vec<&Path> = schemas.iter().map(AsRef::as_ref).collect();
        let inferred = Self::forks().rfind(|fork| paths.iter().any(|path| is_of_fork(path, fork)));
        if let Some(fork) = fork.or(inferred) {
            catalogue.build_on(fork)?;
        }
        let first = catalogue.sources.len();
        for path in &paths {
            catalogue
                .push_file(&path.display().to_string(), &text::read(path, text::MAX_TEXT_BYTES)?)?;
        }
        catalogue.neighbours = paths.iter().flat_map(|path| neighbours_of(path, &paths)).collect();
        // A file may use what a later one defines.
        (first..catalogue.sources.len()).try_for_each(|index| catalogue.check_file(index))?;
        catalogue.check_preset()?;
        Ok(catalogue)
    }

    /// Adds the types of a `.py` or `.md` file. They go by their bare names.
    pub fn add_schema(&mut self, file: &str, source: &str) -> Result<(), SchemaError> {
        self.push_file(file, source)?;
        self.check_file(self.sources.len() - 1)
    }

    /// The fork that the user's schemas build on, and whose types go by their bare names.
    pub fn fork(&self) -> Option<&'static str> {
        Scope::outermost(self).ancestry().find_map(|source| source.prefix)
    }

    /// What the user should know of how the files were read, such as the parts that were passed over.
    pub fn notes(&self) -> Vec<String> {
        self.notes.borrow().clone()
    }

    pub(super) fn note(&self, note: impl ToString) {
        let note = note.to_string();
        let mut notes = self.notes.borrow_mut();
        if !notes.contains(&note) {
            notes.push(note);
        }
    }

    fn build_on(&mut self, fork: &str) -> Result<(), SchemaError> {
        let is_it = |source: &Source| source.is_fork && source.prefix == Some(fork);
        let parent = self.sources.iter().position(is_it).ok_or_else(|| {
            let forks = Vec::from_iter(Self::forks()).join(", ");
            let hint = did_you_mean(fork, Self::forks());
            SchemaError::new(format!("`{fork}` is none of the forks {forks}{hint}"))
        })?;
        self.sources.push(Source::user("", Module::default(), Some(parent)));
        Ok(())
    }

    fn push_file(&mut self, file: &str, text: &str) -> Result<(), SchemaError> {
        let parent = self.user_sources().next_back();
        self.sources.push(if is_document(Path::new(file)) {
            Source::document(file, parse_document(text), parent)
        } else {
            let module = Module::parse(text);
            let module =
                module.map_err(|error| SchemaError::at(file, error.line, error.message))?;
            Source::user(file, module, parent)
        });
        Ok(())
    }

    /// A fault in a Python file is an error. One in a document is a note, unless nothing else is left.
    fn check_file(&self, index: usize) -> Result<(), SchemaError> {
        let scope = Scope::outermost(self);
        let source = &self.sources[index];
        let mut failures: Vec<(&Definition, Failure)> = Vec::new();
        let mut defines_something = false;
        for definition in source.module().latest_definitions() {
            match scope.value(&definition.name, 0) {
                Some(Err(failure)) if !failure.foreign && !source.is_document => {
                    return Err(failure.error);
                }
                Some(Err(failure)) => failures.push((definition, failure)),
                _ => defines_something = true,
            }
        }
        if !defines_something {
            failures.sort_by_key(|(_, failure)| failure.foreign);
            let nothing = || SchemaError::new(format!("{} defines no SSZ type", source.file));
            return Err(failures.into_iter().next().map_or_else(nothing, |(_, it)| it.error));
        }
        if source.is_document {
            self.note_passed_over(source, &failures);
        }
        self.note_imports(scope, source);
        self.note_replaced(index);
        Ok(())
    }

    fn note_passed_over(&self, source: &Source, failures: &[(&Definition, Failure)]) {
        let file = &source.file;
        let blocks = source.module().unreadable_blocks.iter();
        let mut notes: Vec<String> = blocks
            .map(|block| {
                format!("a block is passed over: {file}:{}: {}", block.line, block.message)
            })
            .collect();
        let mut rows = Vec::new();
        for (Definition { name, body, .. }, failure) in failures {
            match body {
                Body::Row { .. } => rows.push(name.as_str()),
                Body::Unreadable(_) => {}
                // Documents are full of code and of example values that are no SSZ types.
                _ if failure.foreign => {}
                _ => notes.push(format!("`{name}` is passed over: {}", failure.error)),
            }
        }
        if let Some(more @ 1..) = notes.len().checked_sub(MAX_NOTES_FOR_A_FILE) {
            notes.truncate(MAX_NOTES_FOR_A_FILE);
            notes.push(format!("{file}: {more} more definitions or blocks are passed over"));
        }
        if !rows.is_empty() {
            notes.push(format!(
                "{file}: rows with no type or whole number are passed over: {}",
                few(&rows)
            ));
        }
        for note in notes {
            self.note(note);
        }
    }

    /// All files share one set of names. Documents are left out, as a fork's are meant to replace some.
    fn note_replaced(&self, index: usize) {
        let source = &self.sources[index];
        let earlier = self.user_sources().filter(|other| *other < index);
        for earlier in earlier.map(|other| &self.sources[other]) {
            let is_in_earlier =
                |name: &&str| earlier.module().latest_definitions().any(|it| it.name == *name);
            let names = source.module().latest_definitions().map(|it| it.name.as_str());
            let replaced: Vec<_> = names.filter(is_in_earlier).collect();
            if !replaced.is_empty() && !source.is_document && !earlier.is_document {
                self.note(format!(
                    "{}: these replace those of {}, in that file's types too: {}",
                    source.file,
                    earlier.file,
                    few(&replaced)
                ));
            }
        }
    }

    /// Another project's `Checkpoint` need not be the consensus spec's.
    fn note_imports(&self, scope: Scope, source: &Source) {
        let is_borrowed = |name: &str| {
            !is_built_in(name)
                && !scope.is_users_own(name)
                && (self.preset.base.contains_key(name) || scope.is_in_catalogue(name))
        };
        let imports = source.module().imports.iter();
        let foreign = imports.filter(|import| !SPEC_PACKAGES.contains(&import.package.as_str()));
        let names: Vec<_> =
            foreign.map(|it| it.name.as_str()).filter(|it| is_borrowed(it)).collect();
        if !names.is_empty() {
            self.note(format!(
                "{}: imports are not followed, so these are the consensus spec's: {}. To use others, give their files with --schema too",
                source.file,
                few(&names)
            ));
        }
    }

    /// The first of the user's own types that could not be read.
    pub(super) fn first_unreadable_type(&self) -> Option<SchemaError> {
        let scope = Scope::outermost(self);
        let sources = self.user_sources().map(|index| self.sources[index].module());
        let classes = sources.flat_map(Module::latest_definitions);
        let mut classes =
            classes.filter(|it| matches!(it.body, Body::Class { .. } | Body::Unreadable(_)));
        classes.find_map(|class| match scope.value(&class.name, 0)? {
            Err(Failure { error, foreign: false }) => Some(error),
            _ => None,
        })
    }
}

fn few(names: &[&str]) -> String {
    const SHOWN: usize = 4;
    match names.split_at_checked(SHOWN) {
        Some((shown, rest @ [_, ..])) => format!("{} and {} more", shown.join(", "), rest.len()),
        _ => names.join(", "),
    }
}
