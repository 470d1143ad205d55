//! Sequences of edits and reads on a value that a library holds, against fresh encodings.

mod draw;
mod step;

pub(super) use draw::{draw_basic, draw_with_reads};
use serde::Deserialize;
use serde_json::{Value, json};
use sszdiff_codecs::Operation;
use sszdiff_reference::View;
use step::Effect;
pub(crate) use step::{Action, Purpose, Step};

use super::Probe;
use super::given::Given;

impl Probe {
    pub fn of_steps(operation: Operation, steps: &[Step]) -> Self {
        Self::new(operation, json!({"steps": steps}))
    }

    pub fn steps(&self) -> Option<Vec<Step>> {
        Vec::deserialize(self.request.get("steps")?).ok()
    }

    /// Its steps, from the one that is blamed for a fault that needs them all: the last of those with
    /// the rarest purpose. A clone has no path, so in a plain `edit` that is the last change.
    pub fn steps_by_blame(&self) -> Vec<Step> {
        let is_plain = self.operation() == Some(Operation::Edit);
        let mut steps = self.steps().unwrap_or_default();
        steps.sort_by_key(|Step { action, .. }| {
            (!is_plain || action.purpose() == Purpose::Basic).then(|| action.purpose())
        });
        steps.reverse();
        steps
    }

    /// The same sequence without the steps of that kind.
    pub fn without_steps_like(mut self, blamed: &Step) -> Self {
        let kind = |step: &Step| std::mem::discriminant(&step.action);
        if let Some(mut steps) = self.steps() {
            steps.retain(|step| kind(step) != kind(blamed));
            self.request["steps"] = json!(steps);
        }
        self
    }
}

/// A value on its way through a sequence.
struct Edited<'a> {
    start: View<'a>,
    /// The encodings so far, the present one last.
    states: Vec<Vec<u8>>,
    /// Positions among `states`.
    set_aside: Vec<usize>,
    result: Vec<u8>,
}

impl<'a> Edited<'a> {
    fn new(start: View<'a>) -> Self {
        Self {
            start,
            states: vec![start.bytes().into()],
            set_aside: Vec::new(),
            result: Vec::new(),
        }
    }

    fn state(&self, position: usize) -> View<'_> {
        View::assume_valid(self.start.ty(), &self.states[position])
    }

    fn present(&self) -> View<'_> {
        self.state(self.states.len() - 1)
    }

    /// `None`, and no change, if the step does not fit.
    fn take(&mut self, action: &Action) -> Option<()> {
        let aside = self.set_aside.last().map(|position| &self.states[*position][..]);
        match action.effect(self.present(), aside)? {
            Effect::Changes(bytes) => self.states.push(bytes),
            Effect::Gives(bytes) => self.result.extend(bytes),
            Effect::SetsAside => self.set_aside.push(self.states.len() - 1),
        }
        Some(())
    }
}

/// The result that the protocol defines, and each value on the way.
pub(super) fn expected(view: View, steps: &[Step]) -> Option<(Vec<u8>, Vec<Vec<u8>>)> {
    let mut edited = Edited::new(view);
    steps.iter().try_for_each(|step| edited.take(&step.action))?;
    let mut result = std::mem::take(&mut edited.result);
    for position in edited.set_aside.iter().copied().chain([edited.states.len() - 1]) {
        result.extend(edited.state(position).root());
        result.extend(&edited.states[position]);
    }
    Some((result, edited.states))
}

/// A sequence with a clone as a plain `edit`, in which each further kind of change is a `set` of its
/// part and nothing is read. A fault in cloning shows with whichever change happens to follow the clone.
pub(super) fn with_changes_as_sets(view: View, steps: &[Step]) -> Option<Probe> {
    let has = |wanted: fn(Purpose) -> bool| steps.iter().any(|step| wanted(step.action.purpose()));
    if !has(|it| it == Purpose::Cloning) || !has(|it| it > Purpose::Cloning) {
        return None;
    }
    let mut edited = Edited::new(view);
    let mut plain_steps = Vec::new();
    for Step { action, .. } in steps {
        let states_before = edited.states.len();
        edited.take(action)?;
        if action.purpose() <= Purpose::Cloning {
            plain_steps.push(action.clone().into());
        } else if edited.states.len() > states_before {
            let path = Some(action.path()).filter(|path| !path.is_empty())?;
            let part = edited.present().get(&path)?;
            let value = Given::new(part.ty(), part.bytes().into())?;
            plain_steps.push(Action::Set { path, value }.into());
        }
    }
    Some(Probe::of_steps(Operation::Edit, &plain_steps))
}

/// The encoding that a step leads to, if it changes the value.
pub(crate) fn after_step(view: View, step: &Step) -> Option<Vec<u8>> {
    match step.action.effect(view, None)? {
        Effect::Changes(bytes) => Some(bytes),
        Effect::Gives(_) | Effect::SetsAside => None,
    }
}

/// The same steps with their paths relative to part `index`, if all lead into it.
pub(super) fn within_part(mut steps: Vec<Step>, index: usize) -> Option<Value> {
    for Step { action, .. } in &mut steps {
        let shortest = if matches!(action, Action::Set { .. }) { 2 } else { 1 };
        if let Some(path) = action.path_mut() {
            if path.len() < shortest || path[0] != index {
                return None;
            }
            path.remove(0);
        }
    }
    Some(json!({"steps": steps}))
}
