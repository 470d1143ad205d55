//! A sequence of edits and reads on a library's persistent tree.

use serde_json::Value;

use crate::calls::{Action, Call, Called, Reading, Step};
use crate::subject::{Change, Outcome, Reply, Special, Subject};

pub(super) fn duplicate(value: &mut dyn Subject) -> Outcome<Box<dyn Subject>> {
    match value.special(Special::Duplicate)? {
        Reply::Value(clone) => Ok(clone),
        _ => Err("the library gave no clone".into()),
    }
}

/// A step that has a path, with what its [`Step`] borrows.
pub struct OwnedStep<'a> {
    json: &'a Value,
    path: Vec<usize>,
    plain: Vec<u8>,
}

fn position(number: &Value) -> Option<usize> {
    Some(number.as_u64()? as usize)
}

impl<'a> OwnedStep<'a> {
    pub fn read(json: &'a Value) -> Option<Self> {
        Some(Self {
            json,
            path: json["path"].as_array()?.iter().map(position).collect::<Option<_>>()?,
            plain: hex::decode(json["plain"].as_str().unwrap_or_default()).ok()?,
        })
    }

    /// `None` for a step that no Rust library has a call for.
    pub fn as_step(&self) -> Option<Step<'_>> {
        let number = |key: &str| position(&self.json[key]);
        let plain = &self.plain;
        let action = match self.json["op"].as_str()? {
            "set" => Action::Change(Change::Set(plain)),
            "append" => Action::Change(Change::Append(plain)),
            "pop" => Action::Change(Change::Pop),
            "read" => Action::Read(Reading::Whole),
            "read-all" => Action::Read(Reading::All),
            "read-range" => Action::Read(Reading::Range(number("start")?, number("end")?)),
            "iterate" => Action::Read(Reading::Iterate(number("start")?)),
            "read-bits" => Action::Read(Reading::Bits),
            "read-past-end" => Action::Read(Reading::PastEnd(number("index")?)),
            "set-bit" => Action::SetBit(number("index")?, self.json["bit"] == true),
            "slice-to" => Action::SliceTo(number("end")?),
            "slice-from" => Action::SliceFrom(number("start")?),
            "rebase" => Action::Rebase,
            "rebase-on" => Action::RebaseOn(plain),
            "append-past-limit" => Action::AppendPastLimit(plain),
            "set-past-end" => Action::SetPastEnd(number("index")?, plain),
            "set-bit-past-end" => Action::SetBitPastEnd(number("index")?),
            _ => return None,
        };
        Some(Step { path: &self.path, action, way: number("way").unwrap_or(0) })
    }
}

pub(super) fn take_step(value: &mut dyn Subject, step: &Value) -> Called {
    value.call(Call::Step(OwnedStep::read(step)?.as_step()?))
}

/// The decoded value and its clones. Each step goes to the one at `edited`.
struct Versions<'a> {
    decoded: &'a mut dyn Subject,
    clones: Vec<Box<dyn Subject>>,
    /// `None` is the decoded value, and any other a position among the clones.
    edited: Option<usize>,
    set_aside: Vec<Option<usize>>,
}

impl Versions<'_> {
    fn at(&mut self, position: Option<usize>) -> &mut dyn Subject {
        match position {
            Some(position) => &mut *self.clones[position],
            None => self.decoded,
        }
    }

    fn take(&mut self, step: &Value) -> Called {
        let edited = self.at(self.edited);
        match step["op"].as_str()? {
            "root" => Some(edited.root().map(Vec::from)),
            "clone" => Some(duplicate(edited).map(|clone| {
                let mut aside = Some(self.clones.len());
                self.clones.push(clone);
                if step["edit_clone"] == true {
                    std::mem::swap(&mut aside, &mut self.edited);
                }
                self.set_aside.push(aside);
                Vec::new()
            })),
            "equals" => {
                let aside = *self.set_aside.last()?;
                Some(self.equals(aside).map(|are_equal| vec![u8::from(are_equal)]))
            }
            _ => take_step(edited, step),
        }
    }

    /// Pending updates are part of what a tree's equality compares, so users apply them first.
    fn equals(&mut self, other: Option<usize>) -> Outcome<bool> {
        for position in [self.edited, other] {
            self.at(position).call(Call::Commit).transpose()?;
        }
        let other = duplicate(self.at(other))?;
        Ok(self.at(self.edited).equals(&*other))
    }
}

/// `Ok(None)` if the library has no call for one of the steps.
pub(super) fn edit(decoded: &mut dyn Subject, request: &Value) -> Outcome<Option<Vec<u8>>> {
    let mut versions =
        Versions { decoded, clones: Vec::new(), edited: None, set_aside: Vec::new() };
    let mut result = Vec::new();
    for step in request["steps"].as_array().into_iter().flatten() {
        let Some(given) = versions.take(step) else { return Ok(None) };
        result.extend(given?);
    }
    for position in [versions.set_aside.clone(), vec![versions.edited]].concat() {
        result.extend(versions.at(position).root()?);
        result.extend(versions.at(position).encode()?);
    }
    Ok(Some(result))
}
