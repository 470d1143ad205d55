//! A sequence of edits on a library's persistent tree.

use serde_json::Value;

use crate::subject::{Change, Outcome, Reply, Special, Subject};

pub(super) fn duplicate(value: &mut dyn Subject) -> Outcome<Box<dyn Subject>> {
    match value.special(Special::Duplicate)? {
        Reply::Value(clone) => Ok(clone),
        _ => Err("the library gave no clone".into()),
    }
}

/// Applies a `set`, `append` or `pop` step.
pub(super) fn change(value: &mut dyn Subject, step: &Value) -> Outcome<()> {
    let path: Vec<usize> = step["path"]
        .as_array()
        .into_iter()
        .flatten()
        .filter_map(|index| Some(index.as_u64()? as usize))
        .collect();
    let plain = hex::decode(step["plain"].as_str().unwrap_or_default())
        .map_err(|error| error.to_string())?;
    let change = match step["op"].as_str() {
        Some("set") => Change::Set(&plain),
        Some("append") => Change::Append(&plain),
        _ => Change::Pop,
    };
    value.special(Special::Edit(&path, change)).map(drop)
}

pub(super) fn edit(value: &mut Box<dyn Subject>, request: &Value) -> Outcome<Vec<u8>> {
    let (mut result, mut set_aside) = (Vec::new(), Vec::new());
    for step in request["steps"].as_array().into_iter().flatten() {
        match step["op"].as_str() {
            Some("root") => result.extend(value.root()?),
            Some("clone") => {
                let clone = duplicate(&mut **value)?;
                set_aside.push(if step["edit_clone"] == true {
                    std::mem::replace(value, clone)
                } else {
                    clone
                });
            }
            _ => change(&mut **value, step)?,
        }
    }
    for value in set_aside.iter_mut().chain([value]) {
        result.extend(value.root()?);
        result.extend(value.encode()?);
    }
    Ok(result)
}
