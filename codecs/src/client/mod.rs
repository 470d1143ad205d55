//! A client is a manifest: where a package has its own definitions of the catalogue's types.

mod checks;
mod class_path;
mod declarations;
mod expressions;
mod in_words;
mod only;
mod symbols;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

pub(crate) use class_path::{DEFAULT_CLASS_PATH, class_path};
pub(crate) use expressions::Expressions;
pub use in_words::in_words;
pub use only::{Allowed, Only, must_take_any_bytes};
use serde::{Deserialize, Serialize};
use sszdiff_schema::{Catalogue, Container, Kind, Preset, Type};
pub(crate) use symbols::{forks_alike, split_name};
use toml::Spanned;

use crate::CodecError;
use crate::definition::FieldNames;

macro_rules! manifests {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../../clients/", $name, ".toml")))),*] };
}

/// Every command reads these, so their keys are checked by a test and not here.
pub(crate) fn shipped() -> Vec<Manifest> {
    let all =
        manifests!("lodestar", "lodestar-tree", "go-eth2-client", "zrnt", "zrnt-tree", "alloy");
    let parse = |(name, text): (&str, &str)| {
        Manifest::parse_unchecked(Path::new(&format!("{name}.toml")), text, &[])
    };
    all.map(|it| parse(it).expect("the shipped manifests are tested")).into()
}

type Text = Spanned<String>;

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum ClientLanguage {
    Go,
    Rust,
    Java,
    JavaScript,
}

/// `docs/own-library.md` describes each key.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Manifest {
    pub name: Text,
    pub language: ClientLanguage,
    pub package: Text,
    pub version: Option<Text>,
    pub checkout: Option<Text>,
    pub types: Spanned<Vec<Text>>,
    catalogue: Option<Text>,
    pub calls: Option<Text>,
    #[serde(default)]
    pub features: Vec<Text>,
    pub preset_variable: Option<Text>,
    #[serde(default)]
    pub json: bool,
    #[serde(default)]
    other_json: Vec<Text>,
    #[serde(default)]
    names: BTreeMap<Text, Text>,
    #[serde(default)]
    pub presets: BTreeMap<Text, Text>,
    #[serde(default)]
    pub methods: Methods,
    #[serde(default)]
    pub also: BTreeMap<Text, Text>,
    #[serde(default)]
    class_path: Vec<Text>,
    #[serde(default)]
    pub leave_out: Vec<Text>,
    #[serde(default)]
    schema: Vec<Text>,
    #[serde(default)]
    tags: BTreeMap<Text, Vec<Text>>,
    #[serde(default)]
    fields: BTreeMap<Text, Text>,
    #[serde(default)]
    expressions: BTreeMap<Text, Expressions<Text>>,
    #[serde(default)]
    only: BTreeMap<Text, Spanned<toml::Value>>,
    /// The files of `schema`, and then those of `--schema`.
    #[serde(skip)]
    pub schema_files: Vec<PathBuf>,
    #[serde(skip)]
    pub file: PathBuf,
    #[serde(skip)]
    pub source: String,
}

/// The names of a Go type's methods, where they are not fastssz's.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Methods {
    unmarshal: Option<Text>,
    marshal: Option<Text>,
    root: Option<Text>,
}

impl Manifest {
    /// `schemas` are further files than those that the manifest names.
    pub fn read(file: &Path, schemas: &[PathBuf]) -> Result<Self, CodecError> {
        use sszdiff_schema::text::{MAX_TEXT_BYTES, read};
        let source = read(file, MAX_TEXT_BYTES).map_err(|it| CodecError(it.to_string()))?;
        Self::parse(file, &source, schemas)
    }

    pub fn parse(file: &Path, source: &str, schemas: &[PathBuf]) -> Result<Self, CodecError> {
        let manifest = Self::parse_unchecked(file, source, schemas)?;
        manifest.check().map(|()| manifest)
    }

    fn parse_unchecked(file: &Path, source: &str, schemas: &[PathBuf]) -> Result<Self, CodecError> {
        let parsed: Self = toml::from_str(source).map_err(|error: toml::de::Error| {
            located(file, source, error.span().map_or(0, |span| span.start), error.message())
        })?;
        let mut manifest = Self { file: file.into(), source: source.into(), ..parsed };
        let named: Result<Vec<_>, _> =
            manifest.schema.iter().map(|it| manifest.path_at(it)).collect();
        let given = schemas.iter().map(|path| path.canonicalize().unwrap_or(path.clone()));
        for path in named?.into_iter().chain(given) {
            if !manifest.schema_files.contains(&path) {
                manifest.schema_files.push(path);
            }
        }
        Ok(manifest)
    }

    /// The built-in types and those of its schemas.
    pub fn catalogue(&self, preset: Preset) -> Result<Catalogue, CodecError> {
        if self.schema_files.is_empty() {
            return Ok(Catalogue::new(preset));
        }
        Catalogue::load(preset, &self.schema_files).map_err(|error| CodecError(error.to_string()))
    }

    /// The names of what the build goes without.
    pub fn left_out(&self) -> Vec<String> {
        // Such a client is tested as it is installed, so nothing is left out whatever the key says.
        if self.language == ClientLanguage::JavaScript {
            return Vec::new();
        }
        self.leave_out.iter().map(|name| name.get_ref().clone()).collect()
    }

    /// The jars and folders of a Java client.
    pub fn class_path(&self) -> Result<Vec<PathBuf>, CodecError> {
        let mut entries: Vec<_> = self.class_path.iter().map(|entry| &**entry.get_ref()).collect();
        if entries.is_empty() {
            entries.push(DEFAULT_CLASS_PATH);
        }
        class_path(&self.checkout_path()?.unwrap_or_default(), &entries)
    }

    /// Go's build tags for a preset.
    pub fn tags_for(&self, preset: &str) -> &[Text] {
        self.tags.get(preset).map_or(&[], Vec::as_slice)
    }

    pub fn field_names(&self) -> FieldNames {
        let lines =
            self.fields.iter().map(|(key, own)| (key.get_ref().clone(), own.get_ref().clone()));
        FieldNames(lines.collect())
    }

    /// An error at the line of one of its values.
    pub fn error<T>(&self, value: &Spanned<T>, cause: impl std::fmt::Display) -> CodecError {
        located(&self.file, &self.source, value.span().start, cause)
    }

    /// The line that says where the package comes from.
    pub fn origin(&self) -> &Text {
        self.checkout.as_ref().or(self.version.as_ref()).unwrap_or(&self.package)
    }

    pub fn checkout_path(&self) -> Result<Option<PathBuf>, CodecError> {
        self.checkout.as_ref().map(|checkout| self.path_at(checkout)).transpose()
    }

    /// A path in the manifest is relative to it.
    fn path_at(&self, value: &Text) -> Result<PathBuf, CodecError> {
        let path = self.file.parent().unwrap_or(Path::new("")).join(value.get_ref());
        let unreadable =
            |error| self.error(value, format!("cannot read {}: {error}", path.display()));
        path.canonicalize().map_err(unreadable)
    }

    /// Where among `files` the checkout declares a type or its field. The path is from the top of the
    /// repository, as code scanning needs it.
    pub fn declaration(
        &self,
        files: &[PathBuf],
        name: &str,
        field: Option<&str>,
    ) -> Option<(PathBuf, usize)> {
        let checkout = self.checkout_path().ok()??;
        let root = checkout.ancestors().find(|it| it.join(".git").exists()).unwrap_or(&checkout);
        let (fork, bare) = split_name(name);
        let mut symbols = self.symbols("mainnet").ok()?.remove(name).unwrap_or_default();
        // A macro may make each fork's type from one declaration, and a fork may extend an earlier one's.
        let up_to_own = Catalogue::forks().rev().skip_while(|other| *other != fork);
        symbols.extend(up_to_own.map(|fork| format!("{fork}.{bare}")).chain([bare.into()]));
        let renamed = self.field_names();
        let field = field.map(|field| renamed.own_name(name, field).unwrap_or(field));
        declarations::find(root, files, &symbols, field)
    }

    /// Whether the client's JSON for `ty` is meant to be the spec's.
    pub fn has_spec_json(&self, ty: &Type) -> bool {
        let has_other_json = |ty: &Type| {
            let Kind::Container(Container { name, .. }) = ty.kind() else { return false };
            let bare = name.rsplit('.').next().unwrap_or(name);
            self.other_json.iter().any(|other| [name, bare].contains(&&**other.get_ref()))
        };
        self.json && !ty.with_parts().iter().any(has_other_json)
    }

    /// The codecs of the libraries that its calls are sure to run, and of those that they may run.
    /// Several generators write the same Go methods.
    pub fn libraries(&self) -> [&'static [&'static str]; 2] {
        const GENERATORS: &[&str] = &["fastssz", "dynamic-ssz-gen"];
        match (self.language, self.calls.as_ref().map(|calls| &**calls.get_ref())) {
            (ClientLanguage::JavaScript, Some("views")) => [&["chainsafe-tree", "chainsafe"], &[]],
            (ClientLanguage::JavaScript, _) => [&["chainsafe"], &[]],
            (ClientLanguage::Rust, _) => [&[], &["ethereum_ssz", "milhouse", "libssz", "ssz_rs"]],
            (ClientLanguage::Go, Some("dynamic-ssz")) => [&["dynamic-ssz"], GENERATORS],
            (ClientLanguage::Go, None | Some("methods")) => [&[], GENERATORS],
            (ClientLanguage::Go | ClientLanguage::Java, _) => [&[], &[]],
        }
    }

    /// The layers of `wanted` if the client can be set to that preset. Otherwise none, which is mainnet.
    pub fn preset_for<'a>(&self, wanted: &'a [String]) -> &'a [String] {
        let takes_any = self.calls.as_ref().is_some_and(|calls| calls.get_ref() == "dynamic-ssz");
        let has_it = matches!(wanted, [name] if self.presets.contains_key(name.as_str())
            || self.tags.contains_key(name.as_str())
            || self.preset_variable.is_some() && name == "minimal"
            || self.language == ClientLanguage::Java && Preset::BUILT_IN_NAMES.contains(&name.as_str()));
        if takes_any || has_it { wanted } else { &[] }
    }
}

fn located(file: &Path, source: &str, offset: usize, cause: impl std::fmt::Display) -> CodecError {
    let line = 1 + source.bytes().take(offset).filter(|byte| *byte == b'\n').count();
    CodecError(format!("{}:{line}: {cause}", file.display()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shipped_manifests_pass_the_checks_of_a_users() {
        shipped().iter().for_each(|manifest| manifest.check().unwrap());
    }
}
