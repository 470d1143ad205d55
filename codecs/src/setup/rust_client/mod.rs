//! A child for a Rust client's own types, built as the client builds itself.

mod cargo;
pub(crate) mod declaration;
mod libraries;
mod package;
mod program;
pub(crate) mod rustdoc;
mod workspace;

use std::collections::BTreeSet;
use std::path::Path;

pub(crate) use cargo::Cargo;
pub(crate) use cargo::settings_files;
use declaration::{Declaration, parameters, required_parameters};
use libraries::Library;
pub(crate) use package::{Package, Request};
use program::{Found, Program};
use rustdoc::{Crates, Item};
use serde_json::json;
use sszdiff_schema::Preset;
pub(crate) use workspace::{Member, Workspace};

use super::Installation;
use crate::CodecError;
use crate::client::Manifest;
use crate::exchange::frames;

const MAIN: &str = "#![allow(warnings)]
mod definition { mod align; pub(crate) use align::align; }
mod exchange;
mod generated_types;
mod in_process { pub mod output; pub mod panics; pub mod threads; }
mod rust_client;
mod verdict;

fn main() -> std::io::Result<()> {
    rust_client::serve(generated_types::PROGRAM)
}
";

/// Cargo's lock file for each pinned client. Without one, a new release of a dependency can break the build.
const LOCKS: [(&str, &str); 1] = [(
    "locks/alloy-rpc-types-beacon@2.5.0.lock",
    include_str!("../../../clients/locks/alloy-rpc-types-beacon@2.5.0.lock"),
)];

pub(crate) enum Failure {
    /// The build needs something that cannot be had, and that `leave_out` can name.
    Unavailable {
        name: String,
        why: String,
    },
    Other(CodecError),
}

impl From<CodecError> for Failure {
    fn from(error: CodecError) -> Self {
        Self::Other(error)
    }
}

impl From<Failure> for CodecError {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Other(error) => error,
            Failure::Unavailable { name, why } => Self(format!(
                "{why}. To test the client without it, add {name:?} to the manifest's `leave_out`"
            )),
        }
    }
}

pub(crate) fn files() -> Vec<(&'static str, &'static str)> {
    macro_rules! own {
        ($($path:literal),*) => { vec![("main.rs", MAIN), $(($path, include_str!(concat!("../../", $path)))),*] };
    }
    let own = own!(
        "definition/align.rs",
        "rust_client/answers.rs",
        "rust_client/calls.rs",
        "rust_client/json.rs",
        "rust_client/mod.rs",
        "rust_client/own_type.rs",
        "rust_client/parts.rs",
        "rust_client/reproducer.rs",
        "rust_client/serve.rs",
        "verdict.rs"
    );
    [&own[..], &sszdiff_exchange::FILES_OF_EVERY_CHILD, &LOCKS].concat()
}

pub(super) fn build(
    installation: &Installation,
    client: &Manifest,
    preset: &str,
    work: &Path,
    out: &Path,
) -> Result<(), CodecError> {
    let checkout = installation.checkout.as_deref();
    let leave_out = client.left_out();
    let cargo = Cargo::new(checkout.unwrap_or(work), &leave_out)?;
    let workspace = match (checkout, installation.shipped_lock()) {
        (Some(_), _) => Workspace::read(&cargo)?,
        (None, Some(lock)) => Workspace::with_lock(lock.parse().expect("Cargo wrote it")),
        (None, None) => Workspace::default(),
    };
    let symbols = client.symbols(preset)?;
    let expressions = symbols.keys().map(|name| client.expressions_for(name, preset));
    let code: BTreeSet<_> =
        expressions.flat_map(|it| [it.unmarshal, it.marshal, it.root]).flatten().collect();
    let name = client.package.get_ref();
    let also = client.also.iter().map(|(name, version)| (&**name.get_ref(), &**version.get_ref()));
    let request = Request {
        package: name,
        versions: also.chain([(&**name, &*installation.version)]).collect(),
        features: client.features.iter().map(|it| &**it.get_ref()).collect(),
        leave_out: &leave_out,
        mentioned: symbols.values().flatten().chain(&code).flat_map(|it| first_names(it)).collect(),
    };
    eprintln!("compiling {name} and looking for its types");
    let (target, _lock) = super::rust::shared_target(installation)?;
    let package = Package::resolve(&request, &workspace, &cargo, work, &target)?;
    let library = Library::of(&package);
    if library.is_none() && code.is_empty() {
        return Err(CodecError(format!(
            "{name} uses none of ethereum_ssz, libssz and ssz_rs; it may need `features`, or `[expressions]` for calls of its own"
        )));
    }
    let crates = Crates::new(&package);
    let mut found = Vec::new();
    for named in client.wanted_types(&client.catalogue(Preset::mainnet())?)? {
        // The first that exists, whatever its traits. The next would be an earlier fork's.
        for symbol in symbols.get(&named.name).into_iter().flatten() {
            if let Some(item) = type_at(symbol, &crates)? {
                let declaration = Declaration::of(item, &crates)?;
                let expressions = client.expressions_for(&named.name, preset);
                found.push(Found { named, symbol: symbol.clone(), declaration, expressions });
                break;
            }
        }
    }
    let hello = json!({
        "protocol": frames::VERSION, "name": client.name, "version": installation.reported_version(),
        "cost": 4, "own_definitions": true,
    });
    let constants = format!(
        "hello: {:?}, preset: {preset:?}, build_files: &[(\"Cargo.toml\", include_str!(\"Cargo.toml\")), \
         (\"Cargo.lock\", include_str!(\"Cargo.lock\")), (\"run.sh\", {:?})]",
        hello.to_string(),
        cargo.script(checkout.is_some()),
    );
    let program = Program { client, package: &package, library };
    package.write("generated_types.rs", &program.source(&found, &constants))?;
    super::rust::take_child(installation, &package.build()?, out)
}

/// The first name of each path in some code.
fn first_names(code: &str) -> impl Iterator<Item = String> {
    let paths = code.split(|c: char| !c.is_alphanumeric() && !"_:".contains(c));
    paths.filter_map(|path| Some(path.trim_start_matches(':').split_once("::")?.0.into()))
}

/// The type that a symbol names, if that takes as many arguments as the symbol gives.
fn type_at(symbol: &str, crates: &Crates) -> Result<Option<Item>, CodecError> {
    let (path, arguments) = symbol.split_once('<').unwrap_or((symbol, ""));
    let mut depth = 0;
    let commas = arguments.chars().filter(|c| {
        depth += i32::from(*c == '<') - i32::from(*c == '>');
        *c == ',' && depth == 0
    });
    let given = commas.count() + usize::from(!arguments.is_empty());
    let fits =
        |item: &Item| (required_parameters(item).len()..=parameters(item).len()).contains(&given);
    Ok(crates.find(path.trim_end_matches(':'))?.filter(fits))
}
