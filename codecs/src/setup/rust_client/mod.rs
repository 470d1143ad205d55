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
    own!(
        "definition/align.rs",
        "exchange/mod.rs",
        "exchange/answers.rs",
        "exchange/frames.rs",
        "exchange/operation.rs",
        "in_process/panics.rs",
        "rust_client/mod.rs",
        "rust_client/serve.rs",
        "rust_client/parts.rs",
        "rust_client/reproducer.rs",
        "rust_client/typed.rs",
        "verdict.rs"
    )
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
    let structs = find_structs(work, &target, &head, symbols)?;
    let found = guesses.into_iter().filter_map(|(preset, name, paths)| {
        Some((preset, name, paths.into_iter().find(|path| structs.contains_key(path))?))
    });
    let mut lines =
        [&head[..], &program(&found.collect::<Vec<_>>(), &structs, client.json)].concat();
    loop {
        let complaints = compile(work, &target, &lines)?;
        if complaints.is_empty() {
            return super::rust::take_child(installation, &target, out);
        }
        for (index, errors) in complaints {
            if !lines[index].starts_with("it.") {
                return Err(CodecError(format!(
                    "`{}` does not compile: {}",
                    lines[index], errors[0].1
                )));
            }
            lines[index].clear();
        }
    }
}

/// Those of `symbols` that are types with an SSZ encoding, each with its fields if all are public.
fn find_structs(
    work: &Path,
    target: &Path,
    head: &[String],
    mut symbols: BTreeSet<String>,
) -> Result<BTreeMap<String, Vec<String>>, CodecError> {
    let rest = [
        "pub const NAMES: &[(&str, &str, usize)] = &[];",
        "pub fn types() -> Vec<Box<dyn Defined>> { Vec::new() }",
    ];
    let head = [head, &rest.map(String::from)].concat();
    loop {
        let mut lines = head.clone();
        for (number, symbol) in symbols.iter().enumerate() {
            lines.push(format!("type T{number} = {symbol}; fn has_ssz{number}() {{ Typed::<T{number}>::new(\"\"); }}"));
            lines.push(format!(
                "fn fields{number}(value: T{number}) {{ let T{number} {{}} = value; }}"
            ));
        }
        let complaints = compile(work, target, &lines)?;
        let line_of = |number: usize| head.len() + 2 * number;
        let sound = symbols
            .iter()
            .enumerate()
            .filter(|(number, _)| !complaints.contains_key(&line_of(*number)));
        let fields = |number: usize| {
            complaints.get(&(line_of(number) + 1)).map_or(Vec::new(), |it| fields_in(it))
        };
        let structs: BTreeMap<_, _> =
            sound.map(|(number, symbol)| (symbol.clone(), fields(number))).collect();
        // Some errors stop the compiler before it has looked at the other lines.
        if structs.len() == symbols.len() {
            return Ok(structs);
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

/// The list of types. Each line that starts with `it.` may be dropped if it does not compile.
fn program(
    found: &[(&str, String, String)],
    structs: &BTreeMap<String, Vec<String>>,
    with_json: bool,
) -> Vec<String> {
    let catalogue = Catalogue::new(Preset::mainnet());
    let mut symbols: Vec<&String> = Vec::new();
    let mut names = Vec::new();
    let mut lines = vec!["pub fn types() -> Vec<Box<dyn Defined>> { let mut all: Vec<Box<dyn Defined>> = Vec::new();".into()];
    for (preset, name, symbol) in found {
        let position = symbols.iter().position(|it| *it == symbol).unwrap_or(symbols.len());
        names.push((preset, name, position));
        if position < symbols.len() {
            continue;
        }
        symbols.push(symbol);
        lines.push(format!("let mut it = Typed::<{symbol}>::new({symbol:?});"));
        lines.push("it.root(|value| tree_hash::TreeHash::tree_hash_root(value).0);".into());
        lines.extend(with_json.then(|| "it.json();".into()));
        if let Ok(named) = catalogue.resolve(name)
            && let Kind::Container(container) = named.ty.kind()
        {
            let wanted: Vec<_> = container.fields.iter().map(|field| &*field.name).collect();
            let paths = field_paths(&wanted, &structs[symbol]).into_iter();
            lines.extend(
                paths.map(|path| format!("it.field({path:?}, |value| &mut value.{path});")),
            );
        }
        lines.push("all.push(Box::new(it));".into());
    }
    lines.push("all }".into());
    lines.push(format!("pub const NAMES: &[(&str, &str, usize)] = &{names:?};"));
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
