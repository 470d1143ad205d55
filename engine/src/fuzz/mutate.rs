//! The mutator that libFuzzer calls.

use rand::{Rng, RngExt};
use sszdiff_corpus_generator::{Mutator, draw_rule, fill, input_rng};
use sszdiff_reference::View;
use sszdiff_schema::Type;

use super::tagged::Contents;
use super::{FuzzTarget, Mode};
use crate::probe::PROBE_GROUPS;

/// The fuzzer's own mutator: a buffer, the bytes in use and the most allowed, to the new length.
pub type BlindMutator = fn(&mut [u8], usize, usize) -> usize;

const MOST_BYTES_OF_A_FRESH_VALUE: usize = 256;

impl FuzzTarget {
    /// Mutates the first `size` bytes of `data`, and returns their new number, at most `max_size`.
    /// Half the time the structure decides, and otherwise `blind` does.
    pub fn mutate(
        &mut self,
        data: &mut [u8],
        size: usize,
        max_size: usize,
        seed: u32,
        blind: BlindMutator,
    ) -> usize {
        let rng = &mut input_rng(seed.into(), 0);
        let max_size = max_size.min(data.len());
        let (index, earlier_contents, payload) = self.take_apart(&data[..size], rng);
        let mut payload = payload.to_vec();
        let (contents, changes_payload) = match (self.mode, earlier_contents) {
            (Mode::Bytes, _) => (Contents::Ssz, true),
            (Mode::Values, _) => (Contents::Choices, true),
            // The same question of another value, or another question of the same value.
            (Mode::Probes, Contents::Probed { .. }) if rng.random() => (earlier_contents, true),
            (Mode::Probes, _) => (self.draw_probe(index, rng), false),
        };
        let first_line = self.first_line(index, contents);
        let Some(room) = max_size.checked_sub(first_line.len()).filter(|room| *room > 0) else {
            return blind(data, size, max_size);
        };
        let ty = &self.types[index].ty;
        if self.mode != Mode::Values && is_passed_over(ty, &payload, rng) {
            payload = fresh_value(ty, rng);
        }
        if changes_payload {
            let structured = match self.mode {
                Mode::Values => None,
                _ if rng.random() => None,
                Mode::Bytes => with_rule_broken_or_part_refilled(ty, &payload, room, rng),
                Mode::Probes => with_part_refilled(ty, &payload, room, rng),
            };
            payload = structured.unwrap_or_else(|| mutated_blindly(payload, room, blind));
        }
        if self.mode == Mode::Probes && View::new(ty, &payload).is_err() {
            payload = fresh_value(ty, rng);
        }
        payload.truncate(room);
        data[..first_line.len()].copy_from_slice(first_line.as_bytes());
        data[first_line.len()..][..payload.len()].copy_from_slice(&payload);
        first_line.len() + payload.len()
    }

    /// The type that the next input is to have, which is mostly this one's, with its contents and payload.
    fn take_apart<'a>(&self, input: &'a [u8], rng: &mut impl Rng) -> (usize, Contents, &'a [u8]) {
        let drawn = rng.random_range(0..self.types.len());
        match self.split(input) {
            Some((_, tagged)) if rng.random_ratio(1, 8) => (drawn, Contents::Ssz, tagged.payload),
            Some((index, tagged)) => (index, tagged.contents, tagged.payload),
            None => {
                let mut in_turn = (drawn..self.types.len()).chain(0..drawn);
                let fitting =
                    in_turn.find(|index| View::new(&self.types[*index].ty, input).is_ok());
                (fitting.unwrap_or(drawn), Contents::Ssz, input)
            }
        }
    }

    /// With a campaign's chances, among the probes that a codec offers for the type.
    fn draw_probe(&self, index: usize, rng: &mut impl Rng) -> Contents {
        loop {
            let group = &PROBE_GROUPS[rng.random_range(0..PROBE_GROUPS.len())];
            if let Some(operation) = group.draw(rng).filter(|it| self.probes[index].contains(*it)) {
                return Contents::Probed { operation, seed: rng.random() };
            }
        }
    }
}

/// libFuzzer picks large inputs as often as small ones, and they would take nearly all the time. So
/// an input's chance to be kept falls with the bytes that it has beyond its type's least.
fn is_passed_over(ty: &Type, bytes: &[u8], rng: &mut impl Rng) -> bool {
    let extra_bytes = bytes.len().saturating_sub(ty.min_size());
    rng.random_range(0..=extra_bytes) > MOST_BYTES_OF_A_FRESH_VALUE
}

fn fresh_value(ty: &Type, rng: &mut impl Rng) -> Vec<u8> {
    let mut bytes = Vec::new();
    let budget = rng.random_range(0..MOST_BYTES_OF_A_FRESH_VALUE);
    fill(ty, rng, budget, &mut bytes);
    bytes
}

fn with_rule_broken_or_part_refilled(
    ty: &Type,
    bytes: &[u8],
    room: usize,
    rng: &mut impl Rng,
) -> Option<Vec<u8>> {
    let (Ok(view), Some(rule), true) = (View::new(ty, bytes), draw_rule(ty, rng), rng.random())
    else {
        return with_part_refilled(ty, bytes, room, rng);
    };
    let mut broken = Vec::new();
    let is_broken = Mutator::new(room).break_rule(view, rule, rng, &mut broken);
    (is_broken && broken.len() <= room).then_some(broken)
}

/// Invalid bytes have no parts, and are replaced whole.
fn with_part_refilled(ty: &Type, bytes: &[u8], room: usize, rng: &mut impl Rng) -> Option<Vec<u8>> {
    let mut refilled = Vec::new();
    match View::new(ty, bytes) {
        Ok(view) => Mutator::new(room).refill_part(view, rng, &mut refilled),
        Err(_) => refilled = fresh_value(ty, rng),
    }
    (refilled.len() <= room).then_some(refilled)
}

fn mutated_blindly(mut bytes: Vec<u8>, room: usize, blind: BlindMutator) -> Vec<u8> {
    let used = bytes.len().min(room);
    bytes.resize(room, 0);
    let length = blind(&mut bytes, used, room);
    bytes.truncate(length);
    bytes
}
