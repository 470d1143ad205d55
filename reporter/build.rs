//! Joins the files in `known/`, one for each library, into the shipped list.

use std::path::Path;
use std::{env, fs};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=known");
    let mut paths = Vec::new();
    for entry in fs::read_dir("known")? {
        paths.push(entry?.path());
    }
    paths.retain(|path| path.extension().is_some_and(|ending| ending == "toml"));
    paths.sort();
    let mut list = String::new();
    for path in paths {
        list += "\n";
        list += &fs::read_to_string(path)?;
    }
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("known.toml"), list)?)
}
