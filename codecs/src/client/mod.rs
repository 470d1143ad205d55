//! A client is a manifest: where a package has its own definitions of the catalogue's types.

mod checks;
mod symbols;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use sszdiff_schema::{Container, Kind, Type};
pub(crate) use symbols::forks_alike;
use toml::Spanned;

use crate::CodecError;

macro_rules! manifests {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../../clients/", $name, ".toml")))),*] };
}

pub(crate) fn shipped() -> Vec<Manifest> {
    let all =
        manifests!("lodestar", "lodestar-tree", "go-eth2-client", "zrnt", "zrnt-tree", "alloy");
    let parse =
        |(name, text): (&str, &str)| Manifest::parse(Path::new(&format!("{name}.toml")), text);
    all.map(|it| parse(it).expect("the shipped manifests are tested")).into()
}

type Text = Spanned<String>;

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum ClientLanguage {
    Go,
    Rust,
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
    pub fn read(file: &Path) -> Result<Self, CodecError> {
        use sszdiff_schema::text::{MAX_TEXT_BYTES, read};
        Self::parse(file, &read(file, MAX_TEXT_BYTES).map_err(|it| CodecError(it.to_string()))?)
    }

    pub fn parse(file: &Path, source: &str) -> Result<Self, CodecError> {
        let parsed: Self = toml::from_str(source).map_err(|error: toml::de::Error| {
            located(file, source, error.span().map_or(0, |span| span.start), error.message())
        })?;
        let manifest = Self { file: file.into(), source: source.into(), ..parsed };
        manifest.check().map(|()| manifest)
    }

    /// An error at the line of one of its values.
    pub fn error<T>(&self, value: &Spanned<T>, cause: impl std::fmt::Display) -> CodecError {
        located(&self.file, &self.source, value.span().start, cause)
    }

    /// The line that says where the package comes from.
    pub fn origin(&self) -> &Text {
        self.checkout.as_ref().or(self.version.as_ref()).unwrap_or(&self.package)
    }

    /// The checkout, whose path is relative to the manifest.
    pub fn checkout_path(&self) -> Result<Option<PathBuf>, CodecError> {
        let Some(checkout) = &self.checkout else { return Ok(None) };
        let path = self.file.parent().unwrap_or(Path::new("")).join(checkout.get_ref());
        let unreadable =
            |error| self.error(checkout, format!("cannot read {}: {error}", path.display()));
        path.canonicalize().map(Some).map_err(unreadable)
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
            (ClientLanguage::Rust, _) => [&["ethereum_ssz"], &["milhouse"]],
            (ClientLanguage::Go, Some("dynamic-ssz")) => [&["dynamic-ssz"], GENERATORS],
            (ClientLanguage::Go, None | Some("methods")) => [&[], GENERATORS],
            (ClientLanguage::Go, _) => [&[], &[]],
        }
    }

    /// The layers of `wanted` if the client can be set to that preset. Otherwise none, which is mainnet.
    pub fn preset_for<'a>(&self, wanted: &'a [String]) -> &'a [String] {
        let takes_any = self.calls.as_ref().is_some_and(|calls| calls.get_ref() == "dynamic-ssz");
        let has_it = matches!(wanted, [name] if self.presets.contains_key(name.as_str())
            || self.preset_variable.is_some() && name == "minimal");
        if takes_any || has_it { wanted } else { &[] }
    }
}

fn located(file: &Path, source: &str, offset: usize, cause: impl std::fmt::Display) -> CodecError {
    let line = 1 + source.bytes().take(offset).filter(|byte| *byte == b'\n').count();
    CodecError(format!("{}:{line}: {cause}", file.display()))
}
