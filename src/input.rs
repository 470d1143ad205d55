//! The files of values that `check`, `diff`, `prove` and `bench` read.

use std::num::NonZero;
use std::path::Path;

use anyhow::{Result, bail};
use sszdiff_reference::View;
use sszdiff_saved::{InputFormat, SavedFile, SavedValue};
use sszdiff_schema::{Catalogue, NamedType};

use crate::{fits, output};

#[derive(clap::Args)]
pub struct InputChoice {
    /// Read files as if they ended so: ssz, hex, json, yaml, snappy, e2store or updates, with or without .gz [default: by the ending, or else ssz]
    #[arg(long, value_name = "ENDING")]
    input_format: Option<InputFormat>,
    /// Of a file with several values, take only this one, counting from 1
    #[arg(long, value_name = "N")]
    record: Option<NonZero<usize>>,
}

/// A value, with its number if its file has several.
pub type Numbered = (Option<usize>, SavedValue);

impl InputChoice {
    /// Hands over each chosen value of `path`, after any warning about it.
    pub fn for_each_value(
        &self,
        path: &Path,
        named: Option<&NamedType>,
        catalogue: &Catalogue,
        mut take: impl FnMut(Numbered) -> Result<()>,
    ) -> Result<()> {
        let mut file = SavedFile::open(path, self.input_format)?;
        if let Some((fork, named)) = file.stated_fork().zip(named) {
            warn_of_other_fork(path, fork, named, catalogue);
        }
        let mut values = file.values_by_fork(named, catalogue).peekable();
        let mut number = 0;
        while let Some(value) = values.next().transpose()? {
            number += 1;
            if number == 1 && self.record.is_none() && values.peek().is_some() && path.is_file() {
                // Reading costs far less than checking, so a fault late in the file is found first.
                let mut again = SavedFile::open(path, self.input_format)?;
                again.values_by_fork(named, catalogue).try_for_each(|value| value.map(drop))?;
            }
            if self.record.is_some_and(|wanted| wanted.get() != number) {
                continue;
            }
            for warning in &value.warnings {
                output::warn_once(&format!("{} {warning}", path.display()));
            }
            if let Some(other) = value.looks_like {
                output::warn_once(&format!(
                    "{} looks like {other}, and is judged as SSZ bytes; --input-format overrides the ending",
                    path.display()
                ));
            }
            if self.record.is_some() {
                return take((Some(number), value));
            }
            take(((number > 1 || values.peek().is_some()).then_some(number), value))?;
        }
        match self.record {
            Some(wanted) => bail!("{} has no value {wanted}: its last is {number}", path.display()),
            None => Ok(()),
        }
    }

    /// The bytes of the one value that `path` has, or that `--record` picks.
    pub fn one_value(
        &self,
        path: &Path,
        named: &NamedType,
        catalogue: &Catalogue,
    ) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.for_each_value(path, Some(named), catalogue, |(number, value)| {
            if number.is_some() && self.record.is_none() {
                bail!("{} holds several values; pick one with --record", path.display());
            }
            if let Some(own) = value.of_other_fork
                && own.ty.structure() != named.ty.structure()
            {
                bail!("the value in {} is a {}, not a {}", path.display(), own.name, named.name);
            }
            bytes = value.bytes;
            Ok(())
        })?;
        Ok(bytes)
    }

    /// As [`one_value`](Self::one_value), for a command that has no use for invalid bytes.
    pub fn one_valid_value(
        &self,
        path: &Path,
        named: &NamedType,
        catalogue: &Catalogue,
    ) -> Result<Vec<u8>> {
        let bytes = self.one_value(path, named, catalogue)?;
        if let Err(violation) = View::new(&named.ty, &bytes) {
            let hint = fits::hint(&fits::Candidates::of(catalogue).fitting(named, &bytes));
            let hint = hint.map_or(String::new(), |hint| format!("; {hint}"));
            let violation = violation.explanation(&named.ty, &bytes);
            bail!("{} is no valid {}: {violation}{hint}", path.display(), named.name);
        }
        Ok(bytes)
    }
}

/// Two forks' types may have the same JSON and different roots, where only a limit changed.
fn warn_of_other_fork(path: &Path, fork: &str, named: &NamedType, catalogue: &Catalogue) {
    let Some((_, bare)) = named.name.split_once('.') else { return };
    let Some(fork) = Catalogue::forks().find(|known| known.eq_ignore_ascii_case(fork)) else {
        return;
    };
    if let Ok(stated) = catalogue.resolve(&format!("{fork}.{bare}"))
        && stated.ty.structure() != named.ty.structure()
    {
        output::warn_once(&format!(
            "{} says that it is of {fork}, and {} is not {}",
            path.display(),
            stated.name,
            named.name
        ));
    }
}
