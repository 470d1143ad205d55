//! Whether a new child keeps to the protocol's frames. Each breach is a sentence for its author.

use std::time::Duration;

use serde_json::{Value, json};
use sszdiff_schema::NamedType;

use super::link::{Link, STARTING};
use super::{ChildCodec, Source};
use crate::exchange::frames::{self, Tag};
use crate::{Answers, Case, Operation, Operations, Status};

/// Far from zero, so that a child which indexes a short array by id shows.
const ID: u32 = 5000;
const TIME_TO_EXIT: Duration = Duration::from_secs(5);

/// The first breach of a trial, after which its child is of no more use.
type Trial = Result<(), String>;

struct Examined<'a> {
    link: Box<dyn Link>,
    ty: &'a NamedType,
    /// A valid value's encoding and plain form.
    value: [&'a [u8]; 2],
}

impl Examined<'_> {
    fn exchange(&mut self, what: &str, tag: Tag, body: &[u8]) -> Result<Vec<u8>, String> {
        let mut reply = Vec::new();
        match self.link.exchange(tag, body, STARTING, &mut reply) {
            Ok(()) => Ok(reply),
            Err(failure) => Err(format!(
                "It gives no reply to {what}: {}",
                failure.text.trim().replace('\n', "; ")
            )),
        }
    }

    fn exchange_json(&mut self, what: &str, tag: Tag, request: &Value) -> Result<Value, String> {
        let reply = self.exchange(what, tag, request.to_string().as_bytes())?;
        serde_json::from_slice(&reply)
            .map_err(|error| format!("Its reply to {what} is not JSON: {error}"))
    }

    /// The operations on a plain value that it offers.
    fn bind(&mut self, further_key: bool) -> Result<Operations, String> {
        let mut request = json!({
            "id": ID, "name": self.ty.name, "presets": ["mainnet"], "memory_limit": 32 << 20,
            "type": self.ty.ty.to_json(),
        });
        let mut what = "a TYPE frame";
        if further_key {
            request["a_later_key"] = json!({"id": 1});
            what = "a TYPE frame with a key that it does not know, which it must ignore";
        }
        let reply = self.exchange_json(what, frames::TYPE, &request)?;
        let names = reply["operations"]
            .as_array()
            .ok_or(format!("Its reply to {what} has no list of `operations`"))?;
        let known = |name: &Value| {
            let operation = name.as_str().and_then(Operation::from_name);
            operation.ok_or(format!(
                "It offers {name}, which is no operation of the protocol's and would be ignored"
            ))
        };
        let offered: Operations = names.iter().map(known).collect::<Result<_, _>>()?;
        use Operation::{BuiltRoot, Marshal, Read, Root, Size, Unmarshal};
        Ok(offered & Operations::of(&[Unmarshal, Root, Marshal, Size, BuiltRoot, Read]))
    }

    fn answers(&mut self, what: &str, batch: &[Operations]) -> Result<Vec<u8>, String> {
        let [bytes, plain] = self.value;
        let case = |operations: &Operations| Case {
            type_id: ID,
            operations: *operations,
            bytes,
            plain,
            extra: &[],
            explain: true,
        };
        let cases: Vec<_> = batch.iter().map(case).collect();
        let mut body = Vec::new();
        frames::write_cases(&cases, &mut body);
        let reply = self.exchange(what, frames::CASES, &body)?;
        let rule = "An answer is a status byte, a little-endian u32 and that many bytes";
        frames::check_answers(&cases, &reply)
            .map_err(|cause| format!("Its reply to {what} has {cause}. {rule}"))?;
        Ok(reply)
    }

    fn passes_over_what_it_does_not_know(&mut self) -> Trial {
        let what = "a frame with a tag that it does not know";
        match self.exchange_json(what, *b"NEWS", &json!({}))? {
            Value::Null => self.bind(true).map(drop),
            _ => Err(format!("Its reply to {what} is not `null`")),
        }
    }

    fn answers_each_operation_in_order(&mut self) -> Trial {
        let offered = self.bind(false)?;
        let mut alone = Vec::new();
        for operation in offered.iter() {
            let name = operation.name();
            let answer =
                self.answers(&format!("a case of `{name}`"), &[Operations::of(&[operation])])?;
            if Answers::take(&mut &answer[..]).is_some_and(|it| it.status == Status::Unsupported) {
                return Err(format!(
                    "It offers `{name}` for {}, and then answers with status 2",
                    self.ty.name
                ));
            }
            alone.extend(answer);
        }
        if self.answers("a case with several operations", &[offered])? != alone {
            return Err("It answers operations otherwise in one case than one by one. The lowest bit comes first".into());
        }
        // So many that the frame does not fit a pipe, and takes several reads.
        let count = 1 + (1 << 20) / (20 + self.value.concat().len()).max(64);
        if self.answers("a frame with many cases", &vec![offered; count])? != alone.repeat(count) {
            return Err("It answers a case otherwise when that comes again in a long frame".into());
        }
        self.bind(false)?;
        if self.answers("a case whose id was bound twice", &[offered])? != alone {
            return Err("It answers otherwise after a second TYPE frame for the same id".into());
        }
        Ok(())
    }

    fn shows_a_program_or_none(&mut self) -> Trial {
        let Some(operation) = self.bind(false)?.iter().next() else { return Ok(()) };
        let [bytes, plain] = self.value.map(hex::encode);
        let request = json!({
            "id": ID, "operation": operation.name(), "bytes": bytes, "plain": plain, "extra": "", "expected": null,
        });
        let reply = self.exchange_json("a SHOW frame", frames::SHOW, &request)?;
        let files: Vec<(String, String)> =
            serde_json::from_value(reply["files"].clone()).unwrap_or_default();
        if reply.is_null() || files.iter().any(|(name, _)| name == "run.sh") {
            return Ok(());
        }
        Err("Its reply to a SHOW frame is neither `null` nor `files` with a run.sh among them"
            .into())
    }

    fn exits_when_its_input_ends(&mut self) -> Trial {
        match self.link.exits_within(TIME_TO_EXIT) {
            true => Ok(()),
            false => Err(format!(
                "It still runs {TIME_TO_EXIT:?} after its input has ended, when it should exit"
            )),
        }
    }
}

impl ChildCodec {
    /// How it breaks the rules for frames. `value` is a valid encoding of `ty` and its plain form.
    #[doc(hidden)]
    pub fn breaches_of_framing<'a>(&self, ty: &'a NamedType, value: [&'a [u8]; 2]) -> Vec<String> {
        let trials: [fn(&mut Examined<'a>) -> Trial; 4] = [
            Examined::passes_over_what_it_does_not_know,
            Examined::answers_each_operation_in_order,
            Examined::shows_a_program_or_none,
            Examined::exits_when_its_input_ends,
        ];
        let mut breaches = Vec::from_iter(trials.into_iter().filter_map(|trial| {
            let link = Source::connect(&self.source)
                .map_err(|it| format!("It does not start a second time: {}", it.text));
            link.and_then(|(link, _)| trial(&mut Examined { link, ty, value })).err()
        }));
        breaches.dedup();
        breaches
    }
}
