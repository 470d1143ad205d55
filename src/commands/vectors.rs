use std::path::PathBuf;

use anyhow::bail;
use sszdiff_codecs::{Extend, Limits};
use sszdiff_engine::{Checker, VectorCounts, run_vectors, vector_cases};
use sszdiff_reporter::KnownList;
use sszdiff_schema::Preset;

use super::Outcome;
use crate::options::{CodecChoice, Common, KnownChoice};
use crate::output;

const SHOWN_FAILURES: usize = 30;

#[derive(clap::Args)]
pub struct Args {
    /// The tree, or any folder in it. A case's path names its preset
    dir: PathBuf,
    #[command(flatten)]
    codecs: CodecChoice,
    #[command(flatten)]
    known: KnownChoice,
}

pub fn run(args: &Args, common: &Common) -> anyhow::Result<Outcome> {
    let mainnet = common.catalogue_of(Preset::mainnet())?;
    let minimal = common.catalogue_of(Preset::minimal())?;
    let chosen = common.catalogue()?;
    let cases = vector_cases(&args.dir, &|preset| match preset {
        "mainnet" => &mainnet,
        "minimal" => &minimal,
        _ => &chosen,
    })?;
    chosen.refuse_idle_preset()?;
    let types: Vec<_> = cases.iter().filter_map(|case| case.ty().cloned()).collect();
    if types.is_empty() {
        let mut no_codecs = Checker::new(&[], Limits::default())?;
        if let Some(failure) =
            run_vectors(&cases, &mut no_codecs, &KnownList::default())?.failures.first()
        {
            bail!("nothing to compare: {failure}");
        }
        bail!(
            "nothing to compare: {} holds no ssz_static or ssz_generic case of a known type, and no JSON fixture with a `typeDescriptor`, or with a `typeName` that --schema defines",
            args.dir.display()
        );
    }
    let mut checker = Checker::new(
        &args.codecs.open_isolated(common, &types, Extend::Never)?,
        Limits::default(),
    )?;
    let results = run_vectors(&cases, &mut checker, &args.known.load()?)?;
    let idle = results.codecs.iter().filter(|(_, counts)| counts.passed + counts.failed == 0);
    let idle: Vec<&String> = idle.map(|(name, _)| name).collect();
    let are_all_idle = !args.codecs.is_default() && idle.len() == results.codecs.len();
    if results.failures.is_empty()
        && let Some(name) = idle.iter().find(|name| are_all_idle || args.codecs.requires(name))
    {
        bail!("nothing to compare: {name} cannot express a type of these cases");
    }
    if common.json {
        output::json(&serde_json::to_value(&results)?);
    } else {
        for failure in results.failures.iter().take(SHOWN_FAILURES) {
            say!("FAILED {failure}");
        }
        if results.failures.len() > SHOWN_FAILURES {
            say!("and {} more, which --json lists", results.failures.len() - SHOWN_FAILURES);
        }
        results
            .skipped_because
            .iter()
            .for_each(|(reason, cases)| say!("skipped {cases}: {reason}"));
        let row = |(name, counts): (&String, &VectorCounts)| {
            [
                vec![name.clone()],
                [counts.passed, counts.failed, counts.skipped].map(output::count).into(),
            ]
            .concat()
        };
        let rows: Vec<_> = [(&"the reference".into(), &results.reference)]
            .into_iter()
            .chain(&results.codecs)
            .map(row)
            .collect();
        output::table(&["", "passed", "failed", "skipped"], &rows);
        say!("Wrong answers: {}.", results.wrong_answers);
        if results.known_failures > 0 {
            say!("The known list covers {} of the codecs' failures.", results.known_failures);
        }
    }
    Ok(Outcome::found_if(!results.failures.is_empty()))
}
