//! What the reducer works on.

use std::rc::Rc;

use sszdiff_codecs::Operations;
use sszdiff_reference::View;
use sszdiff_schema::{Container, Kind, Type};

use crate::ask::{Question, TypeId, Types};
use crate::compare::WrongAnswer;
use crate::operations::PROBES;
use crate::probe::Probe;

/// A question, and what reduction has found out about it.
#[derive(Clone)]
pub(crate) struct Case {
    pub question: Question,
    pub ty: Type,
    /// The steps to the part at fault, as far as it is known.
    pub focus: Vec<usize>,
    /// If the value was taken out of a larger one: that one's failure, and the steps that led here.
    pub holder: Option<Rc<(Failure, Vec<usize>)>>,
    /// Whether the type is a container that was made up to carry its one field.
    pub is_wrapper: bool,
}

/// A case with the wrong answer that it gets.
#[derive(Clone)]
pub(crate) struct Failure {
    pub case: Case,
    pub answer: WrongAnswer,
}

impl Failure {
    /// Its case asks only the operation that went wrong.
    pub fn new(case: &Case, answer: WrongAnswer) -> Self {
        // A process that fails between answers may need all the operations of its last input.
        let needs_all = answer.is_costly() && case.question.earlier.is_some();
        let case = if needs_all { case.clone() } else { case.asking(answer.only_operation()) };
        Self { case, answer }
    }
}

impl Case {
    pub fn new(question: Question, types: &Types) -> Self {
        Self {
            ty: types.ty(question.type_id).clone(),
            is_wrapper: types.is_wrapper(question.type_id),
            focus: Vec::new(),
            holder: None,
            question,
        }
    }

    /// All that encloses a broken rule is well formed, so even a malformed input can be walked to it.
    pub fn view(&self) -> View<'_> {
        View::assume_valid(&self.ty, &self.question.bytes)
    }

    pub fn is_valid(&self) -> bool {
        View::new(&self.ty, &self.question.bytes).is_ok()
    }

    /// The field of a plain container that has no other. That is how a library is given a part as a
    /// field, so to a library the container stands for that part.
    pub fn only_field(&self) -> Option<&Type> {
        match self.ty.kind() {
            Kind::Container(Container { fields, active_fields: None, .. }) if fields.len() == 1 => {
                Some(&fields[0].ty)
            }
            _ => None,
        }
    }

    pub fn probe(&self) -> Option<&Probe> {
        self.question.probe.as_ref().map(|asked| &asked.probe)
    }

    /// The same case with another value. `None` if its probe does not fit that.
    pub fn with_bytes(&self, bytes: &[u8]) -> Option<Self> {
        self.with(bytes, self.probe().cloned())
    }

    /// The same case with another value and probe. `None` if they do not fit each other.
    pub fn with(&self, bytes: &[u8], probe: Option<Probe>) -> Option<Self> {
        let mut question = Question { bytes: bytes.into(), probe: None, ..self.question.clone() };
        if let Some(probe) = probe {
            let asked = probe.ask(View::new(&self.ty, bytes).ok()?)?;
            question.operations = Operations::of(&[asked.operation]);
            question.probe = Some(Rc::new(asked));
        }
        Some(Self { question, ..self.clone() })
    }

    /// The same question about a value of another type.
    pub fn of_type(&self, type_id: TypeId, types: &Types) -> Self {
        Self::new(Question { type_id, ..self.question.clone() }, types)
    }

    /// The same value with other operations, and without its probe unless they need it.
    pub fn asking(&self, operations: Operations) -> Self {
        let probe = self.question.probe.clone().filter(|_| !(operations & PROBES).is_empty());
        Self { question: Question { operations, probe, ..self.question.clone() }, ..self.clone() }
    }

    /// The failures that this case was taken out of, from the nearest outwards, each with its steps.
    pub fn holders(&self) -> impl Iterator<Item = &(Failure, Vec<usize>)> {
        std::iter::successors(self.holder.as_deref(), |(failure, _)| failure.case.holder.as_deref())
    }

    /// The steps from the outermost holder to the part that this case has at `steps`.
    pub fn steps_in_input(&self, steps: &[usize]) -> Vec<usize> {
        let Some((holder, to_here)) = self.holder.as_deref() else { return steps.into() };
        let own = steps.get(self.is_wrapper.into()..).unwrap_or_default();
        holder.case.steps_in_input(&[to_here, own].concat())
    }
}
