//! Which definitions the spec allows.

use std::collections::HashSet;

use super::compatible::compatible;
use super::{Container, Kind, Union};

const MAX_SELECTOR: u8 = 127;
const MAX_ACTIVE_FIELDS: usize = 256;

pub(super) fn check_legal(kind: &Kind) -> Result<(), String> {
    match kind {
        Kind::Uint { bytes } if !bytes.is_power_of_two() || *bytes > 32 => {
            Err("an integer has 8, 16, 32, 64, 128 or 256 bits".into())
        }
        Kind::Vector { length: 0, .. } | Kind::BitVector { length: 0 } => {
            Err("a vector holds at least one element".into())
        }
        Kind::Container(container) => check_container(container),
        Kind::Union(union) => check_union(union),
        _ => Ok(()),
    }
}

fn check_container(Container { fields, active_fields, .. }: &Container) -> Result<(), String> {
    if fields.is_empty() {
        return Err("a container has at least one field".into());
    }
    let mut names = HashSet::new();
    if let Some(field) = fields.iter().find(|field| !names.insert(&field.name)) {
        return Err(format!("field `{}` is declared twice", field.name));
    }
    let Some(active) = active_fields else { return Ok(()) };
    let ones = active.iter().filter(|bit| **bit).count();
    if active.len() > MAX_ACTIVE_FIELDS {
        Err(format!("active fields have at most {MAX_ACTIVE_FIELDS} entries"))
    } else if ones != fields.len() {
        Err(format!("{ones} fields are active, but {} are declared", fields.len()))
    } else if active.last() != Some(&true) {
        Err("active fields must end in 1".into())
    } else {
        Ok(())
    }
}

fn check_union(Union { options, compatible: is_compatible }: &Union) -> Result<(), String> {
    let types: Vec<_> = options.iter().filter_map(|(at, ty)| Some((at, ty.as_ref()?))).collect();
    if types.is_empty() {
        return Err("a union has at least one option other than None".into());
    }
    if options.iter().any(|(selector, ty)| ty.is_none() && (*selector != 0 || *is_compatible)) {
        return Err("None can only be the first option of a Union".into());
    }
    if options.windows(2).any(|pair| pair[0].0 >= pair[1].0) {
        return Err("a selector is used twice".into());
    }
    let allowed = u8::from(*is_compatible)..=MAX_SELECTOR;
    if let Some((selector, _)) = options.iter().find(|(selector, _)| !allowed.contains(selector)) {
        return Err(format!(
            "selector {selector} is outside {} to {MAX_SELECTOR}",
            allowed.start()
        ));
    }
    if !is_compatible {
        let from_zero = options.iter().zip(0..).all(|((selector, _), index)| *selector == index);
        return from_zero.then_some(()).ok_or_else(|| "a Union's selectors count from 0".into());
    }
    for (index, (first, left)) in types.iter().enumerate() {
        if let Some((second, _)) = types[..index].iter().find(|(_, right)| !compatible(left, right))
        {
            return Err(format!("options {second} and {first} merkleize differently"));
        }
    }
    Ok(())
}
