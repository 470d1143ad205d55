//! Edits on a cached tree, against fresh encodings.

use rand::Rng;
use serde_json::{Value, json};
use sszdiff_codecs::Operation;
use sszdiff_corpus_generator::{EditStep, random_edits};
use sszdiff_reference::View;

use super::Probe;

/// A step as the protocol has it, with the new value's encoding beside its plain form.
pub(crate) fn step_json(view: View, step: &EditStep) -> Option<Value> {
    let with_value = |op: &str, path: &[usize], ty, bytes: &[u8]| {
        let mut plain = Vec::new();
        View::new(ty, bytes).ok()?.write_plain(&mut plain);
        Some(
            json!({"op": op, "path": path, "plain": hex::encode(plain), "ssz": hex::encode(bytes)}),
        )
    };
    match step {
        EditStep::Set(path, bytes) => with_value("set", path, view.get(path)?.ty(), bytes),
        EditStep::Append(path, bytes) => {
            with_value("append", path, view.get(path)?.ty().kind().parts().next()?, bytes)
        }
        EditStep::Pop(path) => Some(json!({"op": "pop", "path": path})),
        EditStep::Root => Some(json!({"op": "root"})),
        EditStep::Clone { edit_clone } => Some(json!({"op": "clone", "edit_clone": edit_clone})),
    }
}

pub(super) fn draw(view: View, rng: &mut impl Rng) -> Option<Probe> {
    let (mut bytes, mut steps) = (view.bytes().to_vec(), Vec::new());
    for step in random_edits(view, rng) {
        let current = View::assume_valid(view.ty(), &bytes);
        steps.push(step_json(current, &step)?);
        if let Some((path, change)) = step.change() {
            bytes = current.edited(path, change)?;
        }
    }
    (!steps.is_empty()).then(|| Probe::new(Operation::Edit, json!({"steps": steps})))
}

/// The result that the protocol defines. Each value on the way is added to `states`.
pub(super) fn expected(view: View, request: &Value, states: &mut Vec<Vec<u8>>) -> Option<Vec<u8>> {
    let (mut result, mut kept) = (Vec::new(), Vec::new());
    states.push(view.bytes().to_vec());
    for step in request["steps"].as_array()? {
        let current = View::assume_valid(view.ty(), states.last()?);
        let value = hex::decode(step["ssz"].as_str().unwrap_or_default()).ok()?;
        let path = || {
            step["path"]
                .as_array()?
                .iter()
                .map(|index| usize::try_from(index.as_u64()?).ok())
                .collect::<Option<Vec<_>>>()
        };
        let edit = match step["op"].as_str()? {
            "root" => {
                result.extend(current.root());
                continue;
            }
            "clone" => {
                kept.push(states.len() - 1);
                continue;
            }
            "set" => EditStep::Set(path()?, value),
            "append" => EditStep::Append(path()?, value),
            _ => EditStep::Pop(path()?),
        };
        // Shrinking changes the type. The encoding may still be valid, with another plain form.
        if step_json(current, &edit)?["plain"] != step["plain"] {
            return None;
        }
        let (path, change) = edit.change()?;
        states.push(current.edited(path, change)?);
    }
    for bytes in kept.into_iter().map(|state| &states[state]).chain(states.last()) {
        result.extend(View::assume_valid(view.ty(), bytes).root());
        result.extend(bytes);
    }
    Some(result)
}

/// Makes the request's paths relative to part `index`, if all lead into it.
pub(super) fn narrow(request: &mut Value, index: usize) -> Option<()> {
    for step in request["steps"].as_array_mut()? {
        let shortest = if step["op"] == "set" { 2 } else { 1 };
        if let Some(path) = step.get_mut("path").and_then(Value::as_array_mut) {
            (path.len() >= shortest && path.remove(0) == index).then_some(())?;
        }
    }
    Some(())
}
