//! The command, as users run it.

mod bad_input;
mod cache;
mod campaigns;
mod children;
mod clients;
mod corpora;
mod damage;
mod fixtures;
mod go_clients;
mod javascript_clients;
mod known_lists;
mod manifests;
mod new_children;
mod output;
mod proofs;
mod questions;
mod refusals;
mod rust_clients;
mod sandbox;
mod saved_values;
mod stored;
mod sweeps;

use sandbox::Sandbox;
