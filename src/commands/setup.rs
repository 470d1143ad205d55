use serde_json::json;
use sszdiff_codecs::Registry;

use super::Outcome;
use crate::options::Common;
use crate::output;

#[derive(clap::Args)]
pub struct Args {
    /// NAME for the pinned version, NAME@VERSION, NAME@PATH for a checkout (then called NAME@local), or `all`
    #[arg(required = true, value_name = "CODEC[@VERSION]")]
    codecs: Vec<String>,
}

pub fn run(args: &Args, common: &Common) -> anyhow::Result<Outcome> {
    let registry = Registry::default();
    let pinned = || {
        registry
            .list()
            .into_iter()
            .map(|listed| listed.name)
            .filter(|name| !name.contains('@'))
            .collect()
    };
    let (mut ready, mut failures) = (Vec::new(), Vec::new());
    for choice in args
        .codecs
        .iter()
        .flat_map(|choice| if choice == "all" { pinned() } else { vec![choice.clone()] })
    {
        note!("setting up {choice}");
        // One library that cannot be had does not keep the others from being set up.
        match registry.setup(&choice) {
            Ok(info) => {
                if !common.json {
                    say!(
                        "{} {} is ready: sszdiff run --codecs {}",
                        info.library,
                        info.version,
                        info.name
                    );
                }
                ready.push(json!({"name": info.name, "version": info.version}));
            }
            Err(error) => failures.push(format!("{choice}: {error}")),
        }
    }
    if common.json {
        output::json(&json!({"ready": ready, "failed": failures}));
    }
    anyhow::ensure!(failures.is_empty(), "{}", failures.join("\n"));
    Ok(Outcome::NothingNew)
}
