//! Lists the adapters' files, so that an installed binary carries them.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn collect(folder: &Path, files: &mut Vec<PathBuf>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        let ending = path.extension().and_then(|ending| ending.to_str()).unwrap_or_default();
        if path.is_dir() && !path.ends_with("node_modules") && !path.ends_with("java/test") {
            collect(&path, files)?;
        } else if ["py", "mjs", "go", "mod", "sum", "tmpl", "java"].contains(&ending)
            || folder.ends_with("locks")
        {
            files.push(path);
        }
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=adapters");
    let mut list = String::from("&[\n");
    for language in ["go", "java", "javascript", "python"] {
        let folder = Path::new(&env::var("CARGO_MANIFEST_DIR")?).join("adapters").join(language);
        let mut files = Vec::new();
        collect(&folder, &mut files)?;
        files.sort();
        for file in files {
            writeln!(
                list,
                "({language:?}, {:?}, include_str!({file:?})),",
                file.strip_prefix(&folder)?
            )?;
        }
    }
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("adapters.rs"), list + "]")?)
}
