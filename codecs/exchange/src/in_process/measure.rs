//! Timing a library's operations, and weighing its values.

use std::hint::black_box;
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use super::allocator::retained_by;
use super::edit::{duplicate, take_step};
use crate::subject::{Outcome, Subject};

const CLONES: usize = 8;
const MAX_SAMPLES: usize = 10_000;

/// Nanoseconds for each call of `timed`, which comes after an untimed call of `prepare`.
fn sample(
    value: &mut dyn Subject,
    time: Duration,
    prepare: impl Fn(&mut dyn Subject) -> Outcome<()>,
    mut timed: impl FnMut(&mut dyn Subject) -> Outcome<()>,
) -> Outcome<Vec<u64>> {
    let started = Instant::now();
    let mut samples = Vec::new();
    while samples.len() < 3 || started.elapsed() < time && samples.len() < MAX_SAMPLES {
        prepare(value)?;
        let before = Instant::now();
        timed(value)?;
        samples.push(before.elapsed().as_nanos() as u64);
    }
    Ok(samples)
}

pub(super) fn measure(value: &mut dyn Subject, bytes: &[u8], request: &Value) -> Outcome<Vec<u8>> {
    let time =
        Duration::try_from_secs_f64(request["seconds"].as_f64().unwrap_or(0.0)).unwrap_or_default();
    let offers = value.offers();
    let decode = |value: &mut dyn Subject| value.decode(bytes, true);
    let root = |value: &mut dyn Subject| {
        if offers.root { value.root().map(|root| _ = black_box(root)) } else { Ok(()) }
    };
    let clear = |value: &mut dyn Subject| {
        value.clear();
        Ok(())
    };
    let mut buffer = Vec::new();
    let mut append = |value: &mut dyn Subject| {
        buffer.clear();
        value.append(&mut buffer)
    };
    let mut result = json!({
        "unmarshal": sample(value, time, clear, decode)?,
        "marshal": sample(value, time, |_| Ok(()), |value| value.encode().map(|bytes| _ = black_box(bytes)))?,
        "marshal_reused": offers.append.then(|| append(value).and_then(|()| sample(value, time, |_| Ok(()), append))).transpose()?,
        "root": offers.root.then(|| sample(value, time, decode, root)).transpose()?,
    });
    value.clear();
    let (decoded, held) = retained_by(|| decode(value).and_then(|()| root(value)));
    result["held_bytes"] = decoded.map(|()| held)?.into();
    if offers.cached_tree && !request["edit"].is_null() {
        let mut edited_clone = || {
            let mut clone = duplicate(value)?;
            take_step(&mut *clone, &request["edit"]).transpose()?;
            root(&mut *clone).map(|()| clone)
        };
        let (clones, added) =
            retained_by(|| (0..CLONES).map(|_| edited_clone()).collect::<Outcome<Vec<_>>>());
        result["clone_bytes"] = clones.map(|_| added.map(|bytes| bytes / CLONES as u64))?.into();
    }
    Ok(result.to_string().into_bytes())
}
