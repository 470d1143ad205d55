//! The command, as users run it.

mod bad_input;
mod campaigns;
mod children;
mod corpora;
mod damage;
mod manifests;
mod proofs;
mod sandbox;
mod stored;
mod sweeps;

use sandbox::Sandbox;
