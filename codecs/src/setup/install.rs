//! `setup`: fetching a library or taking a checkout, and building its first child.

use std::fs;
use std::path::PathBuf;
use std::sync::Arc;

use serde_json::json;
use sszdiff_schema::{Catalogue, Preset};

use super::record::Record;
use super::tools::{cannot_write, digest};
use super::{Installation, Language, Matches, builds, clients, javascript, python};
use crate::child::Remembered;
use crate::rust::types_of;
use crate::sources::Sources;
use crate::{ChildCodec, Codec, CodecError, Limits};

const SETUP_LOCK: &str = "setup.lock";

/// When a user's own code is built.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Rebuild {
    Always,
    IfChanged,
}

impl Installation {
    /// Proves that its child starts. A client comes with what was found in it.
    pub fn install(&self, rebuild: Rebuild) -> Result<(ChildCodec, Option<Matches>), CodecError> {
        let _installing = self.lock_named(SETUP_LOCK)?;
        let is_own = self.checkout.is_some() || self.own_manifest().is_some();
        let compiler = if is_own { self.compiler() } else { String::new() };
        let mut record = Record::read(&self.dir).unwrap_or_default();
        let schemas = self.own_manifest().map_or(Vec::new(), |it| it.schema_files.clone());
        let is_unchanged = || {
            record.compiler == compiler
                && record.schemas == schemas
                && record.sources.change().is_none()
        };
        let is_current = self.is_ready()
            && (!is_own || rebuild == Rebuild::IfChanged && is_unchanged())
            && record.packages == self.digest_of_packages();
        let child = if is_current {
            self.first_child()?
        } else {
            let manifest = self.own_manifest().map(|client| {
                (std::path::absolute(&client.file).unwrap_or_default(), client.source.clone())
            });
            let checkout = self.checkout.clone();
            record =
                Record { is_unfinished: true, checkout, manifest, schemas, compiler, ..record };
            record.write(&self.dir)?;
            let (child, sources) = self.build_anew()?;
            record.sources = sources;
            record.packages = self.digest_of_packages();
            child
        };
        if self.recipe.language == Language::JavaScript {
            javascript::warn_of_stale_builds(self, &record.sources.search);
        }
        let client = self.recipe.client.as_ref();
        let matches = client.map(|client| clients::survey(client, &child)).transpose()?;
        if !(is_current && self.is_read_only()) {
            if client.is_none() {
                self.remember_types(&child)?;
            }
            record.is_unfinished = false;
            record.write(&self.dir)?;
        }
        Ok((child.built_from(record.sources), matches))
    }

    /// A later build, for another preset or in place of a damaged one, is filed under the sources that
    /// `setup` saw. If it were of other code, it would pass for theirs once that change was undone.
    pub(super) fn require_recorded_sources(&self) -> Result<(), CodecError> {
        let record = Record::read(&self.dir).filter(|record| !record.is_unfinished);
        match record.and_then(|record| record.sources.change()) {
            Some(change) => Err(CodecError(format!("{change}; run `sszdiff setup` again"))),
            None => Ok(()),
        }
    }

    fn is_read_only(&self) -> bool {
        fs::File::options().write(true).open(self.dir.join(SETUP_LOCK)).is_err()
    }

    /// The child, and the sources that it is of.
    fn build_anew(&self) -> Result<(ChildCodec, Sources), CodecError> {
        let mut before = self.known_sources().read();
        let mut is_second_try = false;
        loop {
            self.fetch()?;
            let child = self.first_child()?;
            let after = self.sources_of_build().read();
            // A package's own build script may write sources, and does so alike the second time.
            match before.altered_in(&before.search.read()).next() {
                None => return Ok((child, after)),
                Some(file) if is_second_try => {
                    return Err(CodecError(format!("{file} changed while it was being built")));
                }
                Some(_) => is_second_try = true,
            }
            before = after;
        }
    }

    fn fetch(&self) -> Result<(), CodecError> {
        let adapter = self.adapter()?;
        let _lock = self.lock()?;
        let _ = fs::remove_dir_all(self.dir.join(builds::FOLDER));
        let fetched = match self.recipe.language {
            Language::Python => python::install(self, self.checkout.as_deref()),
            Language::JavaScript => javascript::install(self, &adapter),
            Language::Go | Language::Java | Language::Rust(_) | Language::RustClient => Ok(()),
        };
        fetched.map_err(|cause| match &self.recipe.client {
            Some(client) => client.error(client.origin(), cause),
            None => cause,
        })
    }

    fn first_child(&self) -> Result<ChildCodec, CodecError> {
        // Go builds the whole catalogue in about the time that Rust takes for these.
        let patterns = if self.recipe.language == Language::Go { "*" } else { "ssv.*,shape.*" };
        self.child(&types_of(Preset::mainnet(), patterns), &[])
    }

    /// Its name follows from the child's command, which names the adapter's version and the build.
    pub(super) fn remembered_file(&self, child: &ChildCodec) -> PathBuf {
        let name = format!("types-{}.json", digest([&*child.command_line()]));
        self.dir.join(builds::FOLDER).join(name)
    }

    fn remember_types(&self, child: &ChildCodec) -> Result<(), CodecError> {
        let mut asked = child.clone();
        asked.remembered = Arc::default();
        let types = Catalogue::new(Preset::mainnet()).all().expect("the catalogue is tested");
        let remembered = Remembered::from_asking(&mut *asked.session(Limits::default())?, &types)?;
        let file = self.remembered_file(child);
        fs::create_dir_all(self.dir.join(builds::FOLDER))
            .and_then(|()| fs::write(&file, json!(remembered).to_string()))
            .map_err(cannot_write(&file))
    }
}
