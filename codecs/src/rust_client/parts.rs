//! The parts of an encoding, by the protocol's TYPE tree.

use std::ops::Range;

use serde_json::Value;

const OFFSET_SIZE: usize = 4;

pub fn fields_of(spec: &Value) -> &[Value] {
    spec["fields"].as_array().map_or(&[], Vec::as_slice)
}

/// The name that a client is expected to have for a field.
pub fn sought_name(field: &Value) -> &str {
    field["own_name"].as_str().or(field["name"].as_str()).unwrap_or_default()
}

fn offset_at(bytes: &[u8], at: usize) -> Option<usize> {
    Some(u32::from_le_bytes(*bytes.get(at..)?.first_chunk()?) as usize)
}

/// The types of a container's fields, or of as many elements as `bytes` hold.
fn part_types<'a>(spec: &'a Value, bytes: &[u8]) -> Vec<&'a Value> {
    let element = &spec["element"];
    if element.is_null() {
        return fields_of(spec).iter().map(|field| &field["type"]).collect();
    }
    let count = match element["size"].as_u64() {
        Some(size) => bytes.len() / size as usize,
        None => offset_at(bytes, 0).unwrap_or(0).min(bytes.len()) / OFFSET_SIZE,
    };
    vec![element; count]
}

/// The encodings of a container's fields or of a sequence's elements.
pub fn split<'a>(spec: &Value, bytes: &'a [u8]) -> Option<Vec<&'a [u8]>> {
    let mut spans: Vec<Range<usize>> = Vec::new();
    let mut last_variable: Option<usize> = None;
    let mut at = 0;
    for part in part_types(spec, bytes) {
        if let Some(size) = part["size"].as_u64() {
            spans.push(at..at + size as usize);
            at += size as usize;
            continue;
        }
        let start = offset_at(bytes, at)?;
        if let Some(previous) = last_variable.replace(spans.len()) {
            spans[previous].end = start;
        }
        spans.push(start..bytes.len());
        at += OFFSET_SIZE;
    }
    spans.into_iter().map(|span| bytes.get(span)).collect()
}

/// The encoding that has these parts, each with its type.
pub fn join(parts: &[(&Value, Vec<u8>)]) -> Vec<u8> {
    let is_fixed = |spec: &Value| spec["size"].is_u64();
    let sizes =
        parts.iter().map(|(spec, part)| if is_fixed(spec) { part.len() } else { OFFSET_SIZE });
    let fixed_size: usize = sizes.sum();
    let (mut fixed, mut variable) = (Vec::new(), Vec::new());
    for (spec, part) in parts {
        if is_fixed(spec) {
            fixed.extend_from_slice(part);
        } else {
            fixed.extend(((fixed_size + variable.len()) as u32).to_le_bytes());
            variable.extend_from_slice(part);
        }
    }
    [fixed, variable].concat()
}

/// A value of zeros with one element in each list, so that it has every kind of part.
pub fn sample(spec: &Value) -> Vec<u8> {
    let types = match (spec["size"].as_u64(), spec["kind"].as_str()) {
        (Some(size), _) => return vec![0; size as usize],
        (_, Some("bitlist")) => return vec![2],
        (_, Some("list" | "vector")) => {
            vec![&spec["element"]; spec["length"].as_u64().unwrap_or(1) as usize]
        }
        _ => part_types(spec, &[]),
    };
    join(&types.into_iter().map(|ty| (ty, sample(ty))).collect::<Vec<_>>())
}

/// Appends the plain form of an encoding. No type of a client has a union.
pub fn write_plain(spec: &Value, bytes: &[u8], plain: &mut Vec<u8>) -> Option<()> {
    if spec["size"].is_u64() {
        plain.extend(bytes);
        return Some(());
    }
    if spec["kind"] == "bitlist" {
        let (last, whole) = bytes.split_last()?;
        let bits_in_last = last.checked_ilog2()?;
        plain.extend((8 * whole.len() as u64 + u64::from(bits_in_last)).to_le_bytes());
        plain.extend(whole);
        plain.extend((bits_in_last > 0).then_some(last ^ (1 << bits_in_last)));
        return Some(());
    }
    if let Some(size) = spec["element"]["size"].as_u64() {
        plain.extend((bytes.len() as u64 / size).to_le_bytes());
        plain.extend(bytes);
        return Some(());
    }
    let parts = split(spec, bytes)?;
    if spec["kind"] == "list" {
        plain.extend((parts.len() as u64).to_le_bytes());
    }
    let mut typed = part_types(spec, bytes).into_iter().zip(parts);
    typed.try_for_each(|(ty, part)| write_plain(ty, part, plain))
}
