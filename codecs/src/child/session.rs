//! One worker's child: fed in batches, and restarted to find the one input to blame. A failure
//! that no input is to blame for is handed on to the judge.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;
use std::time::{Duration, Instant};

use serde_json::{Value, json};
use sszdiff_schema::{Catalogue, NamedType, Preset};

use super::ChildCodec;
use super::address_space::{explained, lack_behind};
use super::binding::{self, Binding};
use super::link::{Allowance, Failure, Link, STARTING};
use crate::Difference;
use crate::definition::{Drafts, FieldNames};
use crate::exchange::frames::{self, Demands, Tag};
use crate::{
    Answers, Case, ClientType, CodecError, Lapse, Limits, Operation, Operations, Reproducer,
    Session, Shown, Status,
};

/// Larger cases go one operation at a time, so that a reply stays well within a frame's length.
const MAX_BATCHED_CASE: usize = 16 << 20;
const MAX_ORDINARY_BATCH: usize = 2 << 20;
/// With more, a child could pass its allowance on the next small input.
const MAX_KEPT_GROWTH: usize = Limits::RESIDENT_SLACK;

pub(super) struct ChildSession {
    codec: ChildCodec,
    limits: Limits,
    link: Option<Box<dyn Link>>,
    /// The type of each id, for any child that has not been sent it.
    types: HashMap<u32, NamedType>,
    /// What the child said of each type.
    bindings: HashMap<u32, Binding>,
    drafts: Drafts,
    /// The ids that the current child has been sent.
    bound: HashSet<u32>,
    /// Whether the current child has run no case yet.
    is_fresh: bool,
    restarts: u64,
    /// Whether the last child was ended for its memory. That is a restart only if another follows.
    was_released: bool,
    unexplained_failures: Vec<Lapse>,
    /// False once the child has shown that it does not know the key `calls`.
    may_name_calls: bool,
    body: Vec<u8>,
    /// Of the built-in presets, and of the one that a client is set to.
    catalogues: Rc<[Catalogue]>,
    /// The types that a client's own schemas define.
    names_in_schemas: Vec<String>,
    field_names: FieldNames,
}

impl ChildSession {
    pub fn new(codec: ChildCodec, limits: Limits) -> Result<Self, CodecError> {
        let mut presets = vec![Preset::mainnet(), Preset::minimal()];
        let is_custom = |own: &Preset| presets.iter().all(|preset| preset.name() != own.name());
        let custom = codec.client.as_ref().map(|client| client.preset.clone()).filter(is_custom);
        presets.extend(custom);
        let manifest = codec.client.as_ref().map(|client| &client.manifest);
        let catalogue_of = |preset| match manifest {
            Some(manifest) => manifest.catalogue(preset),
            None => Ok(Catalogue::new(preset)),
        };
        let catalogues: Rc<[_]> =
            presets.into_iter().map(catalogue_of).collect::<Result<_, _>>()?;
        let has_schemas = manifest.is_some_and(|it| !it.schema_files.is_empty());
        let of_schemas = has_schemas.then(|| catalogues[0].user_types().unwrap_or_default());
        Ok(Self {
            names_in_schemas: of_schemas.into_iter().flatten().map(|it| it.name).collect(),
            field_names: manifest.map(|it| it.field_names()).unwrap_or_default(),
            codec,
            limits,
            link: None,
            types: HashMap::new(),
            bindings: HashMap::new(),
            drafts: Drafts::default(),
            bound: HashSet::new(),
            is_fresh: true,
            restarts: 0,
            was_released: false,
            unexplained_failures: Vec::new(),
            may_name_calls: true,
            body: Vec::new(),
            catalogues,
        })
    }

    fn disconnect(&mut self) {
        self.link = None;
        self.is_fresh = true;
        self.bound.clear();
    }

    fn abandon(&mut self) {
        self.disconnect();
        self.restarts += 1;
    }

    fn ask_json(&mut self, tag: Tag, request: &[u8]) -> Result<Value, Failure> {
        self.restarts += u64::from(std::mem::take(&mut self.was_released));
        let mut link = self.link.take().map_or_else(|| self.codec.fresh_link(), Ok)?;
        let mut reply = Vec::new();
        let reply = link
            .exchange(tag, request, STARTING, &mut reply)
            // Unlike `from_slice`, `parse` runs code that is compiled and optimised in serde_json.
            .and_then(|()| String::from_utf8_lossy(&reply).parse().map_err(Failure::rubbish));
        self.link = Some(link);
        reply.inspect_err(|_| self.abandon())
    }

    /// Sends a type to the current child, or to a new one. The child may have died of an earlier
    /// case, so it gets a second try.
    fn send_type(&mut self, id: u32) -> Result<Value, CodecError> {
        let named = &self.types[&id];
        let presets = binding::presets_of(named, &self.catalogues, &self.names_in_schemas);
        let mut request = json!({
            "id": id, "name": named.name, "presets": presets, "memory_limit": self.limits.memory,
        });
        request["type"] = named.ty.to_json();
        self.field_names.enter_in(&mut request["type"]);
        let request = request.to_string().into_bytes();
        let has_run_cases = !self.is_fresh;
        let reply = self.ask_json(frames::TYPE, &request).or_else(|failure| {
            if has_run_cases {
                self.unexplained_failures
                    .push(Lapse { status: failure.status, text: failure.text });
            }
            self.ask_json(frames::TYPE, &request)
        });
        let failed = |cause: &str| {
            CodecError(format!("codec `{}` failed on a TYPE frame: {cause}", self.codec.info.name))
        };
        let reply = reply.map_err(|failure| failed(&explained(&failure)))?;
        if !reply["operations"].is_array() {
            return Err(failed("its reply has no list of `operations`"));
        }
        self.bound.insert(id);
        Ok(reply)
    }

    fn ask_for_type(&mut self, id: u32, named: &NamedType) -> Result<Binding, CodecError> {
        self.types.insert(id, named.clone());
        self.bound.remove(&id);
        if let Some(binding) = self.codec.remembered.binding(&named.ty) {
            return Ok(binding);
        }
        let is_of_catalogue =
            !binding::presets_of(named, &self.catalogues, &self.names_in_schemas).is_empty();
        Ok(Binding::read(&self.send_type(id)?, named, is_of_catalogue, &self.field_names))
    }

    /// Appends the answers for `cases`, or leaves `answers` as they were and drops the child.
    fn try_cases(
        &mut self,
        cases: &[Case],
        answers: &mut Answers,
    ) -> Result<Result<(), Failure>, CodecError> {
        let demands = Demands::of(cases);
        while let Some(id) = demands.type_ids.iter().find(|id| !self.bound.contains(id)) {
            self.send_type(*id)?;
        }
        let size = frames::write_cases(cases, &mut self.body);
        let allowance = match demands.operations.contains(Operation::Measure) {
            true => Allowance { time: STARTING.time.saturating_mul(60), ..STARTING },
            false => Allowance {
                time: self.limits.time_for(size),
                memory: Case::memory_for(self.limits.memory, size)
                    .saturating_add(Limits::RESIDENT_SLACK),
            },
        };
        let start = answers.0.len();
        let link = self.link.as_mut().expect("a child that has a type is running");
        let result =
            link.exchange(frames::CASES, &self.body, allowance, &mut answers.0).and_then(|()| {
                frames::check_answers(cases, &answers.0[start..]).map_err(Failure::rubbish)
            });
        self.is_fresh = false;
        if let Err(failure) = &result {
            answers.0.truncate(start);
            self.abandon();
            if let Some(lack) = lack_behind(failure, Case::memory_for(self.limits.memory, size)) {
                return Err(CodecError(format!(
                    "codec `{}` failed, and {lack}",
                    self.codec.info.name
                )));
            }
        }
        Ok(result)
    }

    /// Runs one operation. Its answer is a failure only in a fresh child, where nothing else can be
    /// to blame. False if it is one.
    fn run_alone(&mut self, case: Case, answers: &mut Answers) -> Result<bool, CodecError> {
        let was_fresh = self.is_fresh;
        let Err(failure) = self.try_cases(&[case], answers)? else { return Ok(true) };
        if was_fresh {
            answers.push(failure.status, failure.text.as_bytes());
            return Ok(false);
        }
        let repeat = Repeat::starting(&[case], answers, self.limits);
        let survived = self.run_alone(case, answers)?;
        self.unexplained_failures.extend(repeat.unexplained(failure, answers));
        Ok(survived)
    }

    fn run_one_by_one(&mut self, cases: &[Case], answers: &mut Answers) -> Result<(), CodecError> {
        for case in cases {
            // Once a case has stopped the child, its other operations would only repeat the wait.
            let mut survived = true;
            for operation in case.operations.iter() {
                if survived {
                    let alone = Case { operations: Operations::of(&[operation]), ..*case };
                    survived = self.run_alone(alone, answers)?;
                } else {
                    answers.push(Status::Unsupported, &[]);
                }
            }
        }
        Ok(())
    }
}

impl Drop for ChildSession {
    fn drop(&mut self) {
        if self.is_fresh
            && let Some(link) = self.link.take()
        {
            self.codec.keep_as_spare(link);
        }
    }
}

/// A second try at cases on which a child failed.
struct Repeat {
    started: Instant,
    allowed: Duration,
    first_answer: usize,
}

impl Repeat {
    fn starting(cases: &[Case], answers: &Answers, limits: Limits) -> Self {
        Self {
            started: Instant::now(),
            allowed: limits.time_for(cases.iter().map(Case::size).sum()),
            first_answer: answers.0.len(),
        }
    }

    /// The first try's failure, unless this one accounts for it.
    fn unexplained(self, failure: Failure, answers: &Answers) -> Option<Lapse> {
        let mut rest = &answers.0[self.first_answer..];
        let how_it_ended = failure.text.lines().next().unwrap_or_default().as_bytes();
        let came_again = std::iter::from_fn(|| Answers::take(&mut rest)).any(|answer| {
            let first_line = answer.payload.split(|byte| *byte == b'\n').next();
            answer.status == failure.status
                && (answer.status != Status::Crash || first_line == Some(how_it_ended))
        });
        // A batch is allowed the time of one input, which many slow ones can fill with no hang.
        let was_only_slow =
            failure.status == Status::Timeout && self.started.elapsed() > self.allowed / 4;
        // Caches and late collection make a runtime grow too, so growth alone shows no fault.
        let is_explained = came_again || was_only_slow || failure.is_growth;
        (!is_explained).then_some(Lapse { status: failure.status, text: failure.text })
    }
}

fn shown_case(case: &Case, operation: Operation) -> Value {
    json!({
        "id": case.type_id, "operation": operation.name(), "bytes": hex::encode(case.bytes),
        "plain": hex::encode(case.plain), "extra": hex::encode(case.extra),
    })
}

impl Session for ChildSession {
    fn bind(&mut self, id: u32, named: &NamedType) -> Result<Operations, CodecError> {
        let mut binding = self.ask_for_type(id, named)?;
        let catalogues = self.catalogues.clone();
        let client = self.codec.client.as_deref();
        if client.is_some_and(|client| !client.manifest.has_spec_json(&named.ty)) {
            binding.drop_json();
        }
        let preset = client.map(|client| client.preset.name());
        let own = catalogues.iter().find(|it| Some(it.preset().name()) == preset);
        let mut drafts = std::mem::take(&mut self.drafts);
        drafts.merge(&mut binding.differences, own.unwrap_or(&catalogues[0]), |other| {
            Ok(self.ask_for_type(id, other)?.differences)
        })?;
        self.drafts = drafts;
        // The fork's other types may have been sent under this id meanwhile.
        if !binding.differences.is_empty() {
            self.ask_for_type(id, named)?;
        }
        let operations = binding.operations;
        self.bindings.insert(id, binding);
        Ok(operations)
    }

    fn differences(&self, id: u32) -> Vec<Difference> {
        self.bindings.get(&id).map_or(Vec::new(), |binding| binding.differences.clone())
    }

    fn client_type(&self, id: u32) -> ClientType {
        self.bindings.get(&id).map(|binding| binding.client_type.clone()).unwrap_or_default()
    }

    fn reason_for_lacking(&self, id: u32, ty: &NamedType) -> Option<String> {
        match &self.codec.rust {
            Some((library, _)) => Some(crate::rust::reason_for_lacking(*library, &ty.ty)),
            None => self.bindings.get(&id)?.reason.clone(),
        }
    }

    fn run(&mut self, cases: &[Case], answers: &mut Answers) -> Result<(), CodecError> {
        if Demands::of(cases).largest_case > MAX_BATCHED_CASE {
            return self.run_one_by_one(cases, answers);
        }
        if let Err(failure) = self.try_cases(cases, answers)? {
            let repeat = Repeat::starting(cases, answers, self.limits);
            self.run_one_by_one(cases, answers)?;
            self.unexplained_failures.extend(repeat.unexplained(failure, answers));
        }
        Ok(())
    }

    fn reproducer(&mut self, shown: &Shown) -> Option<Reproducer> {
        if let Some((library, dependencies)) = &self.codec.rust {
            return crate::rust::reproducer::program(*library, dependencies, shown);
        }
        let Shown { case, operation, expected, earlier, .. } = shown;
        // The protocol promises that this operation is never sent.
        if *operation == Operation::Definition {
            return None;
        }
        for case in earlier.iter().map(|(_, case)| case).chain([case]) {
            if !self.bound.contains(&case.type_id) {
                self.send_type(case.type_id).ok()?;
            }
        }
        let mut request = shown_case(case, *operation);
        request["expected"] =
            (expected.status == Status::Ok).then(|| hex::encode(expected.payload)).into();
        if !earlier.is_empty() {
            let steps = earlier.iter().flat_map(|(_, case)| {
                case.operations.iter().map(|operation| shown_case(case, operation))
            });
            request["earlier"] = steps.collect();
        }
        let mut reply = self.ask_json(frames::SHOW, request.to_string().as_bytes()).ok()?;
        // A child that does not know the key writes a program that would not show the fault.
        if !earlier.is_empty() && reply["earlier"].is_null() {
            return None;
        }
        serde_json::from_value(reply.get_mut("files")?.take()).ok()
    }

    fn calls_of_steps(&mut self, case: &Case) -> Vec<String> {
        let mut ask = || {
            let operation = case.operations.iter().next().filter(|_| self.may_name_calls)?;
            if !self.bound.contains(&case.type_id) {
                self.send_type(case.type_id).ok()?;
            }
            let mut request = shown_case(case, operation);
            request["expected"] = Value::Null;
            request["calls"] = true.into();
            let mut reply = self.ask_json(frames::SHOW, request.to_string().as_bytes()).ok()?;
            self.may_name_calls = reply["calls"].is_array();
            serde_json::from_value(reply.get_mut("calls")?.take()).ok()
        };
        ask().unwrap_or_default()
    }

    /// A runtime may keep the heap that it once needed. Where its memory cannot be read, a large
    /// batch is the only sign of that.
    fn release_memory(&mut self) {
        let had_large_batch = self.body.capacity() > MAX_ORDINARY_BATCH;
        if had_large_batch {
            self.body = Vec::new();
        }
        let holds_much =
            |link: &dyn Link| link.growth().map_or(had_large_batch, |it| it > MAX_KEPT_GROWTH);
        if self.link.as_deref().is_some_and(holds_much) {
            self.disconnect();
            self.was_released = true;
        }
    }

    fn restarts(&self) -> u64 {
        self.restarts
    }

    fn take_lapses(&mut self) -> Vec<Lapse> {
        std::mem::take(&mut self.unexplained_failures)
    }

    fn last_errors(&self) -> String {
        let written = self.link.as_ref().map_or(&[][..], |link| link.last_errors());
        String::from_utf8_lossy(written).into()
    }
}
