//! The constants that size the consensus types.

mod file;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use file::{Keys, keys_of};

use crate::{SchemaError, did_you_mean, text};

const MAINNET: &str = include_str!("../../presets/mainnet.yaml");
/// Each built-in preset, with how it differs from mainnet.
const BUILT_IN: [(&str, &str); 3] = [
    ("mainnet", ""),
    ("minimal", include_str!("../../presets/minimal.yaml")),
    ("gnosis", include_str!("../../presets/gnosis.yaml")),
];
pub(crate) const PRESET_BASE: &str = "PRESET_BASE";

/// A constant as written. It is evaluated only when a type needs it, since official presets
/// and configurations hold much that is no size.
#[derive(Clone, Debug)]
pub(crate) struct Constant {
    pub source: String,
    pub file: String,
    pub line: usize,
}

/// A file or a folder that the user gave.
#[derive(Clone, Debug)]
pub(crate) struct Given {
    pub name: String,
    pub keys: Vec<String>,
}

/// The constants that size the consensus types.
#[derive(Clone, Debug)]
pub struct Preset {
    name: String,
    pub(crate) base: BTreeMap<String, Constant>,
    /// The built-in preset that the user named. It outranks a document's tables; the default does not.
    named_base: Option<&'static str>,
    /// What the user's files set. It outranks all of a schema's own constants.
    pub(crate) overrides: BTreeMap<String, Constant>,
    pub(crate) files: Vec<Given>,
    /// Keys of those files that may have been meant as constants, and are not read as such.
    pub(crate) unread: Vec<(String, Constant)>,
}

impl Preset {
    /// The names that [`load`](Self::load) takes without reading a file.
    pub const BUILT_IN_NAMES: [&str; 3] = [BUILT_IN[0].0, BUILT_IN[1].0, BUILT_IN[2].0];

    /// Ethereum's own.
    pub fn mainnet() -> Self {
        Self::built_in("mainnet", "")
    }

    /// The spec's small preset for tests.
    pub fn minimal() -> Self {
        let (name, differences) = BUILT_IN[1];
        Self::built_in(name, differences)
    }

    fn built_in(name: &str, differences: &str) -> Self {
        let parse = |layer| keys_of(name, layer).expect("built-in presets are tested").constants;
        Self {
            name: name.into(),
            base: [MAINNET, differences].into_iter().flat_map(parse).collect(),
            named_base: None,
            overrides: BTreeMap::new(),
            files: Vec::new(),
            unread: Vec::new(),
        }
    }

    /// `mainnet`, `minimal`, `gnosis`, or the path of a YAML or JSON file, or of a folder of them.
    pub fn load(name_or_path: &str) -> Result<Self, SchemaError> {
        Self::load_layers(&[name_or_path])
    }

    /// Several of what [`load`](Self::load) takes. Files outrank the built-in preset, and a later
    /// one outranks an earlier one. With none, it is mainnet.
    pub fn load_layers(layers: &[impl AsRef<str>]) -> Result<Self, SchemaError> {
        let mut preset = Self::mainnet();
        for layer in layers.iter().map(AsRef::as_ref) {
            let path = Path::new(layer);
            if let Some(built_in) = built_in_named(layer) {
                preset.set_base(built_in).map_err(SchemaError::new)?;
            } else if path.is_dir() {
                preset.add(layer, keys_in_folder(path)?)?;
            } else if path.exists() || path.extension().is_some() {
                preset.add(layer, keys_in_file(path)?)?;
            } else {
                let hint = did_you_mean(layer, Self::BUILT_IN_NAMES);
                return Err(SchemaError::new(format!(
                    "`{layer}` is no file, and none of the presets mainnet, minimal and gnosis{hint}"
                )));
            }
        }
        if !layers.is_empty() {
            preset.name = layers.iter().map(AsRef::as_ref).collect::<Vec<_>>().join(" + ");
        }
        preset.with_base_checked()
    }

    /// Constants laid over mainnet's, or over those of the preset that `PRESET_BASE` names.
    pub fn from_yaml(file: &str, yaml: &str) -> Result<Self, SchemaError> {
        let mut preset = Self { name: file.into(), ..Self::mainnet() };
        preset.add(file, keys_of(file, yaml)?)?;
        preset.with_base_checked()
    }

    /// That of a built-in preset, or else the paths that it was read from.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The constant, if the user's choice sets it.
    pub(crate) fn chosen(&self, name: &str) -> Option<&Constant> {
        self.overrides.get(name).or(self.named_base.and(self.base.get(name)))
    }

    fn set_base(&mut self, (name, differences): (&'static str, &str)) -> Result<(), String> {
        if let Some(other) = self.named_base.replace(name).filter(|other| *other != name) {
            return Err(format!("the preset cannot be based on both {other} and {name}"));
        }
        self.base = Self::built_in(name, differences).base;
        Ok(())
    }

    fn add(&mut self, name: &str, Keys { constants, unread }: Keys) -> Result<(), SchemaError> {
        if constants.is_empty() {
            return Err(SchemaError::at(name, 1, "a preset needs at least one `NAME: value` line"));
        }
        if let Some(base) = constants.get(PRESET_BASE)
            && let Some(built_in) = built_in_named(&base.source)
        {
            self.set_base(built_in)
                .map_err(|cause| SchemaError::at(&base.file, base.line, cause))?;
        }
        self.files.push(Given { name: name.into(), keys: constants.keys().cloned().collect() });
        self.overrides.extend(constants);
        self.unread.extend(unread);
        Ok(())
    }

    /// Another chain's configuration names a preset of its own, which must then be given too.
    fn with_base_checked(self) -> Result<Self, SchemaError> {
        let base = self.overrides.get(PRESET_BASE);
        let Some(base) = base.filter(|base| built_in_named(&base.source).is_none()) else {
            return Ok(self);
        };
        let hint = did_you_mean(&base.source, Self::BUILT_IN_NAMES);
        // Every preset has this constant, and no configuration.
        if hint.is_empty() && self.overrides.contains_key("SLOTS_PER_EPOCH") {
            return Ok(self);
        }
        let advice =
            if hint.is_empty() { "; give its folder with another --preset" } else { &hint };
        let message = format!("{PRESET_BASE} is not mainnet, minimal or gnosis{advice}");
        Err(SchemaError::at(&base.file, base.line, message))
    }
}

fn built_in_named(name: &str) -> Option<(&'static str, &'static str)> {
    BUILT_IN.into_iter().find(|(own, _)| *own == name)
}

fn keys_in_file(path: &Path) -> Result<Keys, SchemaError> {
    keys_of(&path.display().to_string(), &text::read(path, text::MAX_TEXT_BYTES)?)
}

/// A folder has one file for each fork, and no order among them.
fn keys_in_folder(folder: &Path) -> Result<Keys, SchemaError> {
    let failed = |cause: &dyn ToString| {
        SchemaError::new(format!("cannot read {}: {}", folder.display(), cause.to_string()))
    };
    let entries = std::fs::read_dir(folder).map_err(|error| failed(&error))?;
    let paths: Result<Vec<PathBuf>, _> = entries.map(|entry| entry.map(|it| it.path())).collect();
    let mut paths = paths.map_err(|error| failed(&error))?;
    paths.retain(|path| {
        let ending = path.extension().unwrap_or_default().to_ascii_lowercase();
        ending == "yaml" || ending == "yml"
    });
    paths.sort();
    if paths.is_empty() {
        return Err(failed(&"it has no .yaml file"));
    }
    let mut all = Keys::default();
    for path in paths {
        let Keys { constants, unread } = keys_in_file(&path)?;
        all.unread.extend(unread);
        for (name, constant) in constants {
            if let Some(other) = all.constants.get(&name).filter(|it| it.source != constant.source)
            {
                let message = format!("`{name}` has another value in {}", other.file);
                return Err(SchemaError::at(&constant.file, constant.line, message));
            }
            all.constants.insert(name, constant);
        }
    }
    Ok(all)
}
