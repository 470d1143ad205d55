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
            let shared =
                folder.ancestors().find(|it| path.starts_with(it)).unwrap_or(Path::new(""));
            let up = "../".repeat(folder.components().count() - shared.components().count());
            format!("./{up}{}", path.strip_prefix(shared).unwrap_or(&path).display())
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_is_named_from_the_locks_folder_wherever_it_is() {
        let top = tempfile::tempdir().unwrap();
        let folder = top.path().join("ci");
        std::fs::create_dir(&folder).unwrap();
        for (file, name) in [("ci/near.yaml", "./near.yaml"), ("far.yaml", "./../far.yaml")] {
            let file = top.path().join(file);
            std::fs::write(&file, "").unwrap();
            assert_eq!(name_of(&[file.display().to_string()], &folder), name);
        }
    }
}
