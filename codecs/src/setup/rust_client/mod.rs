//! A child for a Rust client's own types. Macros make many of them, so no reading of the source
//! would find all. Each guess is a line of a program, and the compiler says which lines hold.

mod package;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use package::compile;
use serde_json::json;
use sszdiff_schema::{Catalogue, Kind, Preset};

use super::Installation;
use crate::CodecError;
use crate::client::Manifest;
use crate::exchange::frames;

/// The compiler's code for a pattern that leaves fields out. Its message names them, in order.
const UNMENTIONED_FIELDS: &str = "E0027";
/// How deep one struct may hold another's fields, as a later fork's payload holds an earlier one's.
const MAX_FLATTENED_DEPTH: usize = 4;

/// The start of the declaration that gives `serve` its names.
const NAMES: &str = "pub const NAMES: &[(&str, &str, crate::rust_client::Found)]";

const MAIN: &str = "#![allow(warnings)]
mod definition { mod align; pub(crate) use align::align; }
mod exchange;
mod generated_types;
mod in_process { pub mod panics; }
mod rust_client;
mod verdict;

fn main() -> std::io::Result<()> {
    use generated_types::*;
    rust_client::serve(HELLO, MANIFEST, NAMES, types)
}
";

pub(super) fn files() -> Vec<(&'static str, &'static str)> {
    macro_rules! own {
        ($($path:literal),*) => { vec![("main.rs", MAIN), $(($path, include_str!(concat!("../../", $path)))),*] };
    }
    let own = own!(
        "definition/align.rs",
        "rust_client/mod.rs",
        "rust_client/serve.rs",
        "rust_client/parts.rs",
        "rust_client/reproducer.rs",
        "rust_client/typed.rs",
        "verdict.rs"
    );
    [&own[..], &sszdiff_exchange::FILES_OF_EVERY_CHILD].concat()
}

pub(super) fn build(
    installation: &Installation,
    client: &Manifest,
    checkout: Option<&Path>,
    work: &Path,
    out: &Path,
) -> Result<(), CodecError> {
    let dependencies = package::dependencies(client, &installation.version, checkout, work)?;
    package::write_manifest(work, &dependencies)?;
    let (target, _lock) = super::rust::shared_target(installation)?;
    let hello = json!({
        "protocol": frames::VERSION, "name": client.name, "version": installation.reported_version(),
        "cost": 4, "own_definitions": true,
    });
    let head = [
        "use crate::rust_client::{Defined, Typed};".to_string(),
        format!("pub const HELLO: &str = {:?};", hello.to_string()),
        format!(
            "pub const MANIFEST: &str = {:?};",
            crate::rust::manifest::manifest("reproducer", &dependencies)
        ),
    ];
    let mut guesses = Vec::new();
    for preset in ["mainnet", "minimal"]
        .into_iter()
        .filter(|it| *it == "mainnet" || client.presets.contains_key(*it))
    {
        guesses
            .extend(client.symbols(preset)?.into_iter().map(|(name, paths)| (preset, name, paths)));
    }
    eprintln!("compiling {} and looking for its types", client.package.get_ref());
    let symbols = guesses.iter().flat_map(|(.., paths)| paths.iter().cloned()).collect();
    let Survey { structs, without_ssz } = survey(work, &target, &head, symbols)?;
    // The first that exists, whatever its traits. The next would be an earlier fork's.
    let exists = |path: &String| structs.contains_key(path) || without_ssz.contains(path);
    let found = guesses
        .into_iter()
        .filter_map(|(preset, name, paths)| Some((preset, name, paths.into_iter().find(exists)?)));
    let program = program(&found.collect::<Vec<_>>(), &structs, client);
    let (mut lines, mut fallbacks): (Vec<_>, Vec<_>) =
        head.into_iter().map(|line| (line, None)).chain(program).unzip();
    loop {
        let complaints = compile(work, &target, &lines)?;
        if complaints.is_empty() {
            return super::rust::take_child(installation, &target, out);
        }
        for (index, errors) in complaints {
            lines[index] = fallbacks[index].take().ok_or_else(|| {
                CodecError(format!("`{}` does not compile: {}", lines[index], errors[0].1))
            })?;
        }
    }
}

/// The symbols that are types.
struct Survey {
    /// Those with an SSZ encoding, each with its fields if all are public.
    structs: BTreeMap<String, Vec<String>>,
    without_ssz: BTreeSet<String>,
}

fn survey(
    work: &Path,
    target: &Path,
    head: &[String],
    mut symbols: BTreeSet<String>,
) -> Result<Survey, CodecError> {
    let rest = [
        format!("{NAMES} = &[];"),
        "pub fn types() -> Vec<Box<dyn Defined>> { Vec::new() }".into(),
    ];
    let head = [head, &rest].concat();
    let mut without_ssz = BTreeSet::new();
    loop {
        let mut lines = head.clone();
        for (number, symbol) in symbols.iter().enumerate() {
            lines.extend([
                format!("type T{number} = {symbol};"),
                format!("fn has_ssz{number}() {{ Typed::<T{number}>::new(\"\"); }}"),
                format!("fn fields{number}(value: T{number}) {{ let T{number} {{}} = value; }}"),
            ]);
        }
        let complaints = compile(work, target, &lines)?;
        let mut structs = BTreeMap::new();
        for (symbol, first) in symbols.iter().zip((head.len()..).step_by(3)) {
            match [0, 1, 2].map(|line| complaints.get(&(first + line))) {
                [Some(_), ..] => {}
                [None, Some(_), _] => drop(without_ssz.insert(symbol.clone())),
                [None, None, fields] => {
                    structs.insert(symbol.clone(), fields.map_or(Vec::new(), |it| fields_in(it)));
                }
            }
        }
        // Some errors stop the compiler before it has looked at the other lines.
        if structs.len() == symbols.len() {
            return Ok(Survey { structs, without_ssz });
        }
        symbols = structs.into_keys().collect();
    }
}

fn fields_in(errors: &[(String, String)]) -> Vec<String> {
    let is_complete = |(code, message): &&(String, String)| {
        code == UNMENTIONED_FIELDS && !message.contains("inaccessible")
    };
    let message = errors.iter().find(is_complete).map_or("", |(_, message)| message);
    message.split('`').skip(1).step_by(2).map(String::from).collect()
}

/// The list of types. A line may have another, which takes its place if it does not compile.
fn program(
    found: &[(&str, String, String)],
    structs: &BTreeMap<String, Vec<String>>,
    client: &Manifest,
) -> Vec<(String, Option<String>)> {
    let catalogue = Catalogue::new(Preset::mainnet());
    let mut symbols: Vec<&String> = Vec::new();
    let mut names = Vec::new();
    let mut lines = vec![("pub fn types() -> Vec<Box<dyn Defined>> { let mut all: Vec<Box<dyn Defined>> = Vec::new();".into(), None)];
    let lacks = |what: &str, reason: &str| Some(format!("it.outline.{what} = Err({reason:?});"));
    for (preset, name, symbol) in found {
        let Some(own_fields) = structs.get(symbol) else {
            names.push((preset, name, Err(symbol)));
            continue;
        };
        let position = symbols.iter().position(|it| *it == symbol).unwrap_or(symbols.len());
        names.push((preset, name, Ok(position)));
        if position < symbols.len() {
            continue;
        }
        symbols.push(symbol);
        let ty = catalogue.resolve(name).expect("the names are the catalogue's").ty;
        lines.push((format!("let mut it = Typed::<{symbol}>::new({symbol:?});"), None));
        let root = "it.root(|value| tree_hash::TreeHash::tree_hash_root(value).0);";
        lines.push((root.into(), lacks("root", "it does not implement TreeHash")));
        if client.has_spec_json(&ty) {
            let reason = "it does not implement Serialize and Deserialize";
            lines.push(("it.json();".into(), lacks("json", reason)));
        }
        if let Kind::Container(container) = ty.kind() {
            let wanted: Vec<_> = container.fields.iter().map(|field| &*field.name).collect();
            for path in field_paths(&wanted, own_fields) {
                // Any other path is a guess, or a field that is not encoded. Where that leaves one
                // of the spec's fields out, the definition shows it as missing.
                let fallback = if wanted.contains(&&*path) {
                    lacks("access", &format!("field {path} does not implement Encode and Decode"))
                } else {
                    Some(String::new())
                };
                lines.push((format!("it.field({path:?}, |value| &mut value.{path});"), fallback));
            }
        }
        lines.push(("all.push(Box::new(it));".into(), None));
    }
    lines.push(("all }".into(), None));
    lines.push((format!("{NAMES} = &{names:?};"), None));
    lines
}

/// The struct's own fields. Where it lacks several of the `wanted` ones and has one other, that one
/// is taken to hold them.
fn field_paths(wanted: &[&str], own: &[String]) -> Vec<String> {
    let lacked: Vec<_> =
        wanted.iter().filter(|name| !own.iter().any(|own| own == **name)).collect();
    let (known, others): (Vec<_>, Vec<_>) =
        own.iter().cloned().partition(|own| wanted.contains(&&**own));
    let ([holder], 3..) = (&others[..], lacked.len()) else { return own.into() };
    let depths = (1..=MAX_FLATTENED_DEPTH).map(|depth| format!("{holder}.").repeat(depth));
    let within = depths.flat_map(|way| lacked.iter().map(move |name| format!("{way}{name}")));
    within.chain(known).collect()
}
