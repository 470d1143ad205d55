//! Random sequences of steps that all fit their value.

use rand::seq::IndexedRandom;
use rand::{Rng, RngExt};
use sszdiff_codecs::Operation;
use sszdiff_corpus_generator::{random_edits, smallest};
use sszdiff_reference::{View, join};
use sszdiff_schema::Kind;

use super::step::{has_bits, has_elements, is_full};
use super::{Action, Edited, Purpose, Step};
use crate::probe::Probe;
use crate::probe::given::Given;
use crate::probe::walk::{near_copy, position_among};

const MOST_ROUNDS: usize = 5;
/// No library has more calls than this for one step.
const WAYS: u8 = 120;
const TRIES_FOR_A_PART: usize = 6;
/// Enough for a tree of five levels.
const MOST_REPEATED_BYTES: usize = 1024;

/// Only `set`, `append`, `pop`, `root` and `clone`.
pub(in crate::probe) fn draw_basic(view: View, rng: &mut impl Rng) -> Option<Probe> {
    let mut edited = Edited::new(view);
    let mut steps = Vec::new();
    for step in random_edits(view, rng) {
        let action = Action::of_basic(edited.present(), step)?;
        if action.purpose() == Purpose::Basic {
            edited.take(&action)?;
        }
        steps.push(action.into());
    }
    (!steps.is_empty()).then(|| Probe::of_steps(Operation::Edit, &steps))
}

/// A sequence has one class of step besides the common ones. So a library that lacks that class, or
/// has a known fault in it, is still compared on the other sequences.
pub(in crate::probe) fn draw_with_reads(view: View, rng: &mut impl Rng) -> Option<Probe> {
    use Purpose::*;
    if !has_elements(view) && !has_bits(view) && !matches!(view.ty().kind(), Kind::Container(_)) {
        return None;
    }
    let featured = *[Reading, Reading, Comparing, Bits, Slicing, Slicing, Misuse].choose(rng)?;
    let shares = rng.random_ratio(1, 3);
    let mut drawer = Drawer { edited: Edited::new(view), steps: Vec::new(), rng };
    if shares && drawer.rng.random() {
        drawer.add_drawn(draw_repetition);
        drawer.add(Sharing);
    }
    for _ in 0..drawer.rng.random_range(1..=MOST_ROUNDS) {
        let chances = [(Basic, 3), (Hashing, 2), (Cloning, 1), (Sharing, 3 * u32::from(shares))];
        for (class, in_six) in chances.into_iter().chain([(featured, 4), (Reading, 3)]) {
            if drawer.rng.random_ratio(in_six, 6) {
                drawer.add(class);
            }
        }
    }
    (!drawer.steps.is_empty()).then(|| Probe::of_steps(Operation::EditAndRead, &drawer.steps))
}

struct Drawer<'a, R> {
    edited: Edited<'a>,
    steps: Vec<Step>,
    rng: &'a mut R,
}

impl<R: Rng> Drawer<'_, R> {
    /// Adds nothing if the value has no part for such a step.
    fn add(&mut self, class: Purpose) {
        if class == Purpose::Comparing && self.edited.set_aside.is_empty() {
            self.add(Purpose::Cloning);
            self.add(Purpose::Basic);
        }
        self.add_drawn(|whole, path, rng| draw_action(class, whole, path, rng));
    }

    /// `draw` gives an action on the part at a path, if that part can take it.
    fn add_drawn(&mut self, draw: impl Fn(View, Vec<usize>, &mut R) -> Option<Action>) {
        // Caches go stale where one part is met again and again.
        let last = self.steps.iter().rev().map(|step| step.action.path()).find(|it| !it.is_empty());
        let whole = self.edited.present();
        let action = (0..TRIES_FOR_A_PART).find_map(|_| {
            let path = draw_path(whole, last.as_deref().unwrap_or_default(), self.rng);
            draw(whole, path, self.rng)
        });
        if let Some(action) = action
            && self.edited.take(&action).is_some()
        {
            self.steps.push(Step { action, way: Some(self.rng.random_range(0..WAYS)) });
        }
    }
}

/// A path to any part that steps may name, which is often `near` or starts as that does.
fn draw_path(whole: View, near: &[usize], rng: &mut impl Rng) -> Vec<usize> {
    let shared = match rng.random_range(0..3) {
        0 => 0,
        1 => rng.random_range(0..=near.len()),
        _ => near.len(),
    };
    let shared = &near[..shared];
    let mut path = if whole.get(shared).is_some() { shared.to_vec() } else { Vec::new() };
    loop {
        let part = whole.descend(&path);
        let goes_on = match part.ty().kind() {
            Kind::Container(_) => rng.random_ratio(7, 8),
            _ => has_elements(part) && part.count() > 0 && rng.random_ratio(1, 3),
        };
        if !goes_on {
            return path;
        }
        path.push(position_among(part.count(), rng));
    }
}

fn draw_action(
    class: Purpose,
    whole: View,
    path: Vec<usize>,
    rng: &mut impl Rng,
) -> Option<Action> {
    let part = whole.descend(&path);
    let count = part.count();
    let is_list = has_elements(part) && matches!(part.ty().kind(), Kind::List { .. });
    let element = part.ty().kind().parts().next().filter(|_| has_elements(part));
    let is_at_soft_limit = part.ty().soft_limit() == Some(count as u64);
    let choice = rng.random_range(0..4u8);
    Some(match class {
        Purpose::Hashing => Action::Root,
        Purpose::Cloning => Action::Clone { edit_clone: rng.random() },
        Purpose::Comparing => Action::Equals,
        Purpose::Basic if is_list && choice == 0 && count > 0 => Action::Pop { path },
        Purpose::Basic if is_list && choice < 3 && !is_full(part) && !is_at_soft_limit => {
            Action::Append { path, value: Given::draw(element?, rng) }
        }
        Purpose::Basic if path.is_empty() => return None,
        Purpose::Basic => Action::Set { path, value: Given::draw(part.ty(), rng) },
        Purpose::Reading if has_bits(part) && choice > 0 => Action::ReadBits { path },
        Purpose::Reading if !has_elements(part) || choice == 0 => Action::Read { path },
        Purpose::Reading if choice == 1 => Action::ReadAll { path },
        Purpose::Reading if choice == 2 => Action::Iterate { path, start: cut(count, rng) },
        Purpose::Reading => {
            let start = cut(count, rng);
            Action::ReadRange { path, start, end: start + cut(count - start, rng) }
        }
        Purpose::Bits => match part.ty().kind() {
            Kind::BitList { .. } if choice == 0 => Action::AppendBit { path, bit: rng.random() },
            Kind::BitList { .. } if choice == 1 && count > 0 => Action::PopBit { path },
            _ if has_bits(part) && count > 0 => {
                Action::SetBit { path, index: position_among(count, rng), bit: rng.random() }
            }
            _ => return None,
        },
        Purpose::Slicing if !is_list => return None,
        Purpose::Slicing if choice < 2 => Action::SliceTo { path, end: cut(count, rng) },
        Purpose::Slicing => Action::SliceFrom { path, start: cut(count, rng) },
        Purpose::Misuse => {
            let index = count + [0, 0, 1, count + 1].choose(rng)?;
            match choice {
                _ if has_bits(part) => Action::SetBitPastEnd { path, index },
                0 | 1 if is_full(part) => {
                    Action::AppendPastLimit { path, value: Given::draw(element?, rng) }
                }
                0 | 2 => Action::SetPastEnd { path, index, value: Given::draw(element?, rng) },
                _ => element.map(|_| Action::ReadPastEnd { path, index })?,
            }
        }
        Purpose::Sharing if !has_elements(part) => return None,
        Purpose::Sharing if choice < 2 => Action::Rebase { path },
        Purpose::Sharing => {
            Action::RebaseOn { path, value: Given::new(part.ty(), near_copy(part, rng))? }
        }
    })
}

/// Sets all the elements of a sequence alike. Only equal subtrees can be shared, and a random value
/// has hardly any.
fn draw_repetition(whole: View, path: Vec<usize>, rng: &mut impl Rng) -> Option<Action> {
    let part = whole.descend(&path);
    let element =
        part.ty().kind().parts().next().filter(|_| has_elements(part) && !path.is_empty())?;
    let count = match part.ty().kind() {
        Kind::List { .. } => {
            let affordable = (MOST_REPEATED_BYTES / element.footprint()).max(2);
            let limit = part.ty().accepted_limit();
            rng.random_range(0..=limit.unwrap_or(u64::MAX).min(affordable as u64)) as usize
        }
        _ => part.count(),
    };
    let mut bytes = smallest(element);
    if part.count() > 0 && rng.random() {
        bytes = part.part(rng.random_range(0..part.count())).bytes().into();
    }
    let repeated = join(std::iter::repeat_n(View::assume_valid(element, &bytes), count));
    Some(Action::Set { path, value: Given::new(part.ty(), repeated)? })
}

/// A place between elements, up to `count`. Trees are cut otherwise at the edge of a subtree.
fn cut(count: usize, rng: &mut impl Rng) -> usize {
    let any = position_among(count + 1, rng);
    if any == 0 || rng.random() {
        return any;
    }
    let subtree = 1 << rng.random_range(0..=any.ilog2());
    any / subtree * subtree
}
