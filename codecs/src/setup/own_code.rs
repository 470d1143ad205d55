//! What goes into a child that is built from a user's checkout or manifest.

use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

use super::record::Record;
use super::tools::output_of;
use super::{Installation, Language, javascript, rust};
use crate::sources::Search;

impl Language {
    fn endings_of_sources(self) -> &'static [&'static str] {
        match self {
            Self::Rust(_) | Self::RustClient => &[".rs", "Cargo.toml"],
            Self::Go => &[".go", ".s", ".c", ".h", "go.mod", "go.sum"],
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
            Language::Rust(_) | Language::RustClient => search.files.extend(rust::files_used(self)),
            Language::Go => {
                search.folders.extend(replaced_modules(checkout));
                search.files.extend(search.folders.iter().flat_map(|it| embedded_files(it)));
            }
            Language::JavaScript => javascript::add_sources(self, &mut search),
            Language::Python => {}
        }
        search
    }

    /// The version and the flags of the compiler that a build would use now.
    pub(super) fn compiler(&self) -> String {
        let (program, arguments) = match self.recipe.language {
            Language::Rust(_) | Language::RustClient => ("rustc", &["--version"][..]),
            Language::Go => {
                ("go", &["env", "GOVERSION", "GOFLAGS", "CGO_ENABLED", "GOEXPERIMENT"][..])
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

fn go_in(module: &Path, arguments: &[&str]) -> Vec<u8> {
    let mut go = Command::new("go");
    output_of(go.current_dir(module).env("GOWORK", "off").args(arguments), "Go").unwrap_or_default()
}

/// The folders that the `replace` lines of a module's `go.mod` name.
fn replaced_modules(module: &Path) -> Vec<PathBuf> {
    let file: Value =
        serde_json::from_slice(&go_in(module, &["mod", "edit", "-json"])).unwrap_or_default();
    let targets = file["Replace"].as_array().into_iter().flatten().map(|it| &it["New"]);
    let local = targets.filter(|it| it["Version"].is_null());
    local.filter_map(|it| module.join(it["Path"].as_str()?).canonicalize().ok()).collect()
}

fn embedded_files(module: &Path) -> Vec<PathBuf> {
    let template = "{{range .EmbedFiles}}{{$.Dir}}/{{.}}\n{{end}}";
    let listed = go_in(module, &["list", "-e", "-find", "-mod=readonly", "-f", template, "./..."]);
    String::from_utf8_lossy(&listed)
        .lines()
        .filter(|it| !it.is_empty())
        .map(PathBuf::from)
        .collect()
}
