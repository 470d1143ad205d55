//! Timing each codec's operations, inside its own process.

use std::rc::Rc;

use serde::{Deserialize, Serialize};
use serde_json::json;
use sszdiff_codecs::{Operation, Operations, Status};
use sszdiff_corpus_generator::{EditStep, used_value};
use sszdiff_reference::View;
use sszdiff_reporter::printable;
use sszdiff_schema::{Kind, NamedType};

use crate::ask::Question;
use crate::checker::last_answers;
use crate::probe::{Action, Probe};
use crate::{Checker, Error};

/// Times are nanoseconds for one call. What a library lacks is `None`.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Measurement {
    /// Decoding.
    pub unmarshal: Option<Vec<f64>>,
    /// Encoding into a fresh buffer.
    pub marshal: Option<Vec<f64>>,
    /// Encoding into a buffer that has been used.
    pub marshal_reused: Option<Vec<f64>>,
    /// Hashing.
    pub root: Option<Vec<f64>>,
    /// The memory of one decoded and hashed value.
    pub held_bytes: Option<f64>,
    /// What each edited clone adds, in a tree-backed library.
    pub clone_bytes: Option<f64>,
}

/// An edit to a small part, as deep in the value's largest parts as edits go.
fn small_edit(view: View) -> Option<Action> {
    let mut part = view;
    let mut path = Vec::new();
    while !matches!(part.ty().kind(), Kind::Union(_))
        && part.part_count() > 0
        && !crate::probe::holds_bytes(part.ty())
    {
        path.push(
            (0..part.part_count().min(64)).max_by_key(|index| part.part(*index).bytes().len())?,
        );
        part = view.descend(&path);
    }
    (!path.is_empty())
        .then(|| Action::of_basic(view, EditStep::Set(path, used_value(part.ty()))))?
}

impl Checker {
    /// For each codec, its measurement on a valid input or why there is none. A codec whose
    /// results are wrong is not timed.
    pub fn measure(
        &mut self,
        ty: &NamedType,
        bytes: &[u8],
        seconds: f64,
    ) -> Result<Vec<Result<Measurement, String>>, Error> {
        let view = View::new(&ty.ty, bytes).map_err(|violation| {
            Error::Usage(format!("the input is no valid {}: {violation}", ty.name))
        })?;
        let request = json!({"seconds": seconds, "edit": small_edit(view)});
        let timed = Operations::of(&[
            Operation::Unmarshal,
            Operation::Root,
            Operation::Marshal,
            Operation::MarshalAppend,
        ]);
        let timing = Probe::new(Operation::Measure, request).unjudged().map(Rc::new);
        let asker = &mut self.asker;
        let count = asker.codecs.len();
        let calls = Question::new(asker.types.id(ty), bytes, timed);
        let of_codec = |codec: usize| {
            if !asker.offers(codec, calls.type_id)?.contains(Operation::Measure) {
                return Ok(Err("unsupported".into()));
            }
            let batch = asker.batch_of(&calls);
            asker.ask(codec, &batch)?;
            let answers = last_answers(asker, codec, &batch).answers;
            if let Some((operation, ..)) = answers.iter().find(|(_, _, agrees)| !agrees) {
                let name = operation.name();
                return Ok(Err(format!("not timed: its {name} differs from the spec's")));
            }
            let batch = asker.batch_of(&Question { probe: timing.clone(), ..calls.clone() });
            asker.ask(codec, &batch)?;
            Ok(match asker.codecs[codec].answers.iter().next() {
                Some(answer) if answer.status == Status::Ok => {
                    serde_json::from_slice(answer.payload)
                        .map_err(|error| format!("failed: {error}"))
                }
                Some(answer) if answer.status != Status::Unsupported => {
                    Err(format!("failed: {}", printable(&String::from_utf8_lossy(answer.payload))))
                }
                _ => Err("unsupported".into()),
            })
        };
        (0..count).map(of_codec).collect()
    }
}
