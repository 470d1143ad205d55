//! How a lock names a preset: by its layers, with the paths of files relative to the lock's folder.

use std::path::Path;

use sszdiff_schema::Preset;

const BETWEEN_LAYERS: &str = " + ";
const DEFAULT: &str = "mainnet";

fn is_built_in(layer: &str) -> bool {
    Preset::BUILT_IN_NAMES.contains(&layer)
}

/// The name for these `--preset` arguments.
pub fn name_of(layers: &[String], folder: &Path) -> String {
    let folder = folder.join(".").canonicalize().unwrap_or_default();
    let of_layer = |layer: &String| match Path::new(layer).canonicalize() {
        Ok(path) if !is_built_in(layer) => {
            Path::new(".").join(path.strip_prefix(&folder).unwrap_or(&path)).display().to_string()
        }
        _ => layer.clone(),
    };
    let layers: Vec<_> = layers.iter().map(of_layer).collect();
    if layers.is_empty() { DEFAULT.into() } else { layers.join(BETWEEN_LAYERS) }
}

/// The `--preset` arguments that a name stands for.
pub fn layers_of(name: &str, folder: &Path) -> Vec<String> {
    let of_layer = |layer: &str| match is_built_in(layer) {
        true => layer.into(),
        false => folder.join(layer).display().to_string(),
    };
    name.split(BETWEEN_LAYERS).filter(|_| name != DEFAULT).map(of_layer).collect()
}
