//! `sszdiff codecs --verify`: what a new child gets wrong, in words for its author.

use std::collections::BTreeMap;
use std::sync::Arc;

use anyhow::{Context, Result};
use serde_json::json;
use sszdiff_codecs::{ChildCodec, Codec, Limits, Operation, Registry};
use sszdiff_corpus_generator::{fill, input_rng};
use sszdiff_engine::Checker;
use sszdiff_reference::View;
use sszdiff_reporter::printable;
use sszdiff_schema::NamedType;

use super::Outcome;
use crate::options::Common;
use crate::output::{self, counted};

/// A library should get these right, so a wrong answer points at the adapter. Small ones come first.
const PLAIN_TYPES: &str =
    "*.Checkpoint,ssv.*,*.IndexedAttestation,*.Attestation,*.SignedBeaconBlockHeader";
/// Of those that a child has, so many are tried.
const MAX_TYPES: usize = 40;
const MAX_VALUE_GROWTH: usize = 300;

#[derive(Default)]
struct Findings {
    breaches: Vec<String>,
    types: u64,
    answers: u64,
}

pub fn run(choice: &str, common: &Common) -> Result<Outcome> {
    let command =
        Registry::command_of(choice).context("--verify takes a command, as in 'cmd:./adapter'")?;
    let found = match ChildCodec::from_command(command) {
        Ok(child) => examine(&child, common)?,
        Err(error) => {
            let rule =
                "A child first sends a HELO frame, and writes nothing else to standard output";
            Findings {
                breaches: vec![format!("{}. {rule}", error.0.trim_end())],
                ..Findings::default()
            }
        }
    };
    if common.json {
        output::json(
            &json!({"breaches": found.breaches, "types": found.types, "answers": found.answers}),
        );
    } else if found.breaches.is_empty() {
        let (answers, types) = (counted(found.answers, "answer"), counted(found.types, "type"));
        say!(
            "The child keeps to the protocol, and is right in {answers} on {types}. Now run a campaign on it."
        );
    } else {
        found.breaches.iter().for_each(|breach| say!("- {}.", printable(breach)));
    }
    Ok(Outcome::found_if(!found.breaches.is_empty()))
}

fn valid_value(named: &NamedType, number: u64) -> Vec<u8> {
    let mut bytes = Vec::new();
    fill(&named.ty, &mut input_rng(0, number), MAX_VALUE_GROWTH, &mut bytes);
    bytes
}

fn examine(child: &ChildCodec, common: &Common) -> Result<Findings> {
    let catalogue = common.catalogue()?;
    let mut types = catalogue.select(PLAIN_TYPES)?;
    let plain = types.len();
    types.extend(catalogue.all()?);
    let mut checker =
        Checker::new(&[Arc::new(child.clone()) as Arc<dyn Codec>], Limits::default())?;
    let breached = |breaches| Ok(Findings { breaches, ..Findings::default() });
    let mut offered = Vec::new();
    for (position, named) in types.iter().enumerate() {
        if offered.len() == MAX_TYPES || position >= plain && !offered.is_empty() {
            break;
        }
        match checker.offers(named) {
            Ok(offers) => offered.extend((!offers[0].is_empty()).then_some(named)),
            Err(error) => return breached(vec![format!("For {}, {error}", named.name)]),
        }
    }
    let Some(first) = offered.first() else {
        return breached(vec!["It offers no operation for any type. A TYPE reply lists them by name, as in {\"operations\": [\"unmarshal\"]}".into()]);
    };
    let (bytes, mut plain) = (valid_value(first, 0), Vec::new());
    View::assume_valid(&first.ty, &bytes).write_plain(&mut plain);
    let breaches = child.breaches_of_framing(first, [&bytes, &plain]);
    if !breaches.is_empty() {
        return breached(breaches);
    }
    let mut found = Findings { types: offered.len() as u64, ..Findings::default() };
    // One sentence for each operation, on a valid and on a malformed input.
    let mut wrong = BTreeMap::new();
    for named in offered {
        let too_short = vec![0; named.ty.min_size().saturating_sub(1)];
        for bytes in (0..4).map(|number| valid_value(named, number)).chain([too_short]) {
            let checked = checker.check_with_answers(named, &bytes)?;
            let is_valid = checked.verdict.is_ok();
            for (operation, answer, is_right) in
                checked.codecs.into_iter().flat_map(|it| it.answers)
            {
                found.answers += 1;
                if !is_right {
                    let sentence = wrong_answer(named, &bytes, operation, &answer, is_valid);
                    wrong.entry((operation.name(), is_valid)).or_insert(sentence);
                }
            }
        }
    }
    found.breaches = wrong.into_values().collect();
    Ok(found)
}

fn wrong_answer(
    named: &NamedType,
    bytes: &[u8],
    operation: Operation,
    answer: &str,
    is_valid: bool,
) -> String {
    let due = match operation {
        _ if !is_valid => {
            "The input is too short, so status 1 is due, with the library's error caught"
        }
        Operation::Unmarshal => "The result is the decoded value, encoded again",
        Operation::Root | Operation::BuiltRoot => "The result is the root's 32 bytes, and not hex",
        Operation::Marshal => {
            "The result is the encoding of the value in `plain`, which has counts and no offsets"
        }
        Operation::Size => "The result is the size as a little-endian u64",
        Operation::Definition => "The definition in its TYPE reply differs from the spec's",
        _ => "docs/protocol.md has the result that is due",
    };
    let answer: String = answer.chars().take(80).collect();
    format!(
        "Its `{}` is wrong: {answer}. {due}. If the adapter does that, the library is at fault. See `sszdiff check {} --hex '{}'` with this codec",
        operation.name(),
        named.name,
        hex::encode(bytes)
    )
}
