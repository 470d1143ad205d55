//! Whether the packages that `setup` put in the cache are still as it left them.

use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use sha2::{Digest, Sha256};

use super::{Installation, Language, javascript, python};

impl Installation {
    /// It covers the shipped lock file too, so that a new one is installed. Compiled children have
    /// no packages in the cache.
    pub(super) fn digest_of_packages(&self) -> String {
        let names: &[&str] = match self.recipe.language {
            Language::JavaScript => &javascript::INSTALLED,
            Language::Python => &[python::ENVIRONMENT],
            Language::Go | Language::Java | Language::Rust(_) | Language::RustClient => {
                return String::new();
            }
        };
        let mut hasher = Sha256::new_with_prefix(self.shipped_lock().unwrap_or_default());
        names.iter().for_each(|name| add(&self.dir.join(name), &mut hasher));
        hex::encode(hasher.finalize())
    }
}

fn add(path: &Path, hasher: &mut Sha256) {
    let Ok(metadata) = path.symlink_metadata() else { return };
    hasher.update(path.file_name().unwrap_or_default().as_bytes());
    if metadata.is_dir() {
        let entries = fs::read_dir(path).into_iter().flatten().flatten();
        let mut paths = Vec::from_iter(entries.map(|entry| entry.path()));
        paths.sort();
        paths.iter().for_each(|path| add(path, hasher));
    } else if metadata.is_file() {
        hasher.update(fs::read(path).unwrap_or_default());
    } else {
        // An environment links to its interpreter, which may have been removed.
        hasher.update([u8::from(path.exists())]);
    }
}
