//! What goes into a child that is built from a user's checkout or manifest.

use std::process::Command;

use super::java::Jdk;
use super::record::Record;
use super::tools::output_of;
use super::{Installation, Language, go, javascript, rust, rust_client};
use crate::sources::Search;

impl Language {
    fn endings_of_sources(self) -> &'static [&'static str] {
        match self {
            Self::Rust(_) | Self::RustClient => &[".rs", "Cargo.toml"],
            Self::Java => &[".jar", ".class", ".yaml"],
            Self::Go => go::ENDINGS_OF_SOURCES,
            Self::JavaScript => &[".js", ".mjs", ".cjs", ".ts", ".wasm", ".node", "package.json"],
            Self::Python => &[".py", ".pyx", ".c", ".h", ".rs", "pyproject.toml", "setup.cfg"],
        }
    }
}

impl Installation {
    /// Where its sources are, as far as is known without building it.
    pub(super) fn known_sources(&self) -> Search {
        let mut search = self.evident_sources();
        if let Some(Record { sources, .. }) = Record::read(&self.dir) {
            search.folders.extend(sources.search.folders);
            search.files.extend(sources.search.files);
        }
        search
    }

    fn evident_sources(&self) -> Search {
        Search {
            folders: self.checkout.iter().cloned().collect(),
            endings: self
                .recipe
                .language
                .endings_of_sources()
                .iter()
                .map(|it| it.to_string())
                .collect(),
            files: self
                .own_manifest()
                .into_iter()
                .flat_map(|it| it.schema_files.iter().chain([&it.file]))
                .filter_map(|path| std::path::absolute(path).ok())
                .collect(),
            skipped: self.cache.clone(),
        }
    }

    /// The same after a build, with the embedded files and the neighbouring packages that it used.
    pub(super) fn sources_of_build(&self) -> Search {
        let mut search = self.evident_sources();
        let Some(checkout) = &self.checkout else { return search };
        match self.recipe.language {
            Language::Rust(_) => search.files.extend(rust::files_used(self)),
            Language::RustClient => {
                search.files.extend(rust::files_used(self));
                search.files.extend(rust_client::settings_files(checkout));
            }
            Language::Go => go::add_sources(self, checkout, &mut search),
            Language::JavaScript => javascript::add_sources(self, &mut search),
            Language::Java => {
                let class_path = self.recipe.client.iter().flat_map(|it| it.class_path()).flatten();
                let (folders, jars): (Vec<_>, Vec<_>) = class_path.partition(|path| path.is_dir());
                search.folders.extend(folders);
                search.files.extend(jars);
            }
            Language::Python => {}
        }
        search
    }

    /// The version and the flags of the compiler that a build would use now.
    pub(super) fn compiler(&self) -> String {
        if let (Language::RustClient, Some(checkout), Some(client)) =
            (self.recipe.language, &self.checkout, &self.recipe.client)
        {
            let cargo = rust_client::Cargo::new(checkout, &client.left_out());
            return cargo.map_or(String::new(), |it| it.version)
                + &std::env::var("RUSTFLAGS").unwrap_or_default();
        }
        let (program, arguments) = match self.recipe.language {
            Language::Rust(_) | Language::RustClient => ("rustc", &["--version"][..]),
            Language::Go => ("go", go::SETTINGS),
            Language::Java => {
                return Jdk::find().map_or(String::new(), |it| it.version.to_string());
            }
            Language::JavaScript | Language::Python => return String::new(),
        };
        // A checkout's own choice of toolchain does not apply in the cache, where the child is built.
        let said = output_of(Command::new(program).args(arguments).current_dir(&self.dir), "");
        let flags = std::env::var("RUSTFLAGS").ok().filter(|_| program == "rustc");
        format!(
            "{}{}",
            String::from_utf8_lossy(&said.unwrap_or_default()),
            flags.unwrap_or_default()
        )
    }
}
