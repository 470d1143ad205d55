//! `milhouse`: persistent lists and vectors for `ethereum_ssz`, which cache their hashes.

use super::ethereum_ssz::DESCRIPTION as ETHEREUM_SSZ;
use crate::description::*;

#[cfg(has_libraries)]
mod steps;

pub(crate) const DESCRIPTION: Description = Description {
    requirements: &[
        Requirement::own("milhouse", "0.9.0", ""),
        Requirement::other("ethereum_ssz", "0.10.4", ""),
        Requirement::other("ethereum_ssz_derive", "0.10.4", ""),
        Requirement::other("ssz_types", "0.14.1", ""),
        Requirement::other("tree_hash", "0.12.1", ""),
        Requirement::other("tree_hash_derive", "0.12.1", ""),
        Requirement::other("alloy-primitives", "1", ", default-features = false"),
        Requirement::other("ethereum_serde_utils", "0.8", ""),
        Requirement::other("serde", "1", ", features = [\"derive\"]"),
    ],
    earliest_version: None,
    cfg_for_version: |_| None,
    files: &[
        ETHEREUM_SSZ.files[0],
        ("libraries/milhouse.rs", include_str!("milhouse.rs")),
        ("libraries/milhouse/steps.rs", include_str!("milhouse/steps.rs")),
    ],
    compiled_in: CompiledTypes {
        mainnet: "ssv.BeaconVote,shape.*List*,shape.*Vector*,shape.Nested,shape.Interleaved,fulu.BeaconState",
        minimal: "fulu.BeaconState",
        fuzzing: "ssv.BeaconVote,shape.*List*,shape.*Vector*",
    },
    types: TypeSpellings {
        vector: "milhouse::Vector",
        list: "milhouse::List",
        has_option: false,
        union: None,
        derives: "Clone, PartialEq, ssz_derive::Encode, ssz_derive::Decode",
        hashes_in_pieces: false,
        struct_glue: steps_through_fields,
        serde: Serde::Basic,
        ..ETHEREUM_SSZ.types
    },
    reproducer: CallSpellings {
        has_milhouse_steps: true,
        sequence_from: |elements| format!("new(vec![{elements}]).ok()?"),
        ..ETHEREUM_SSZ.reproducer
    },
};

/// A struct hands each step on to its field.
fn steps_through_fields(name: &str, field_count: usize) -> String {
    let each = |line: &str| -> String {
        (0..field_count).map(|index| line.replace('#', &index.to_string())).collect()
    };
    let writes = each("adapter::Part::write_plain(&self.f#, plain); ");
    let takes = each("# => adapter::Part::take(&mut self.f#, step), ");
    let reads = each("# => adapter::Part::read(&self.f#, path, reading, way), ");
    let commits = each("adapter::Part::commit(&mut self.f#)?; ");
    format!(
        "impl adapter::Part for {name} {{
fn write_plain(&self, plain: &mut Vec<u8>) {{ {writes} }}
fn take_in_part(&mut self, index: usize, step: Step) -> Called {{ match index {{ {takes} _ => adapter::no_such_part() }} }}
fn read_in_part(&self, index: usize, path: &[usize], reading: Reading, way: usize) -> Called {{ match index {{ {reads} _ => adapter::no_such_part() }} }}
fn commit(&mut self) -> Outcome<()> {{ {commits} Ok(()) }}
}}
"
    )
}

#[cfg(has_libraries)]
pub(crate) mod calls {
    use milhouse::{List, Value, Vector};
    use ssz_types::typenum::Unsigned;

    pub(crate) use super::steps::{Part, no_such_part};
    use crate::calls::{Action, Answered, Call, Called, Step};
    use crate::libraries::ethereum_ssz::calls::{CODING, coding_calls};
    use crate::plain::{Build, Plain};
    use crate::subject::{Calls, Offers, Outcome, Reply, Special, hold, reason};

    pub(crate) struct Whole;

    impl<T: Part + 'static> Calls<T> for Whole {
        const OFFERS: Offers = Offers { root: true, cached_tree: true, ..CODING };
        const ANSWERED: Answered = Answered { json: false, branches: false, steps: true };
        coding_calls!();
        #[inline(always)]
        fn root(value: &mut T) -> Outcome<[u8; 32]> {
            value.commit()?;
            Ok(value.tree_hash_root().0)
        }
        #[inline(always)]
        fn special(value: &mut Option<T>, request: Special) -> Outcome<Reply> {
            match (value, request) {
                (Some(value), Special::Edit(path, change)) => {
                    let step = Step { path, action: Action::Change(change), way: 0 };
                    value.take(step).unwrap_or(Err(String::new())).map(|_| Reply::Done)
                }
                (value, Special::Duplicate) => Ok(Reply::Value(hold::<Self, T>(value.clone()))),
                _ => Err(String::new()),
            }
        }
        #[inline(always)]
        fn call(value: &mut Option<T>, call: Call) -> Called {
            match call {
                Call::Step(step) => value.as_mut()?.take(step),
                Call::Commit => Some(value.as_mut()?.commit().map(|()| Vec::new())),
                _ => None,
            }
        }
    }

    impl<T: Value + Build, N: Unsigned> Build for Vector<T, N> {
        fn build(plain: &mut Plain) -> Option<Self> {
            Self::new(T::build_many(plain, N::USIZE)?).ok()
        }
    }

    impl<T: Value + Build, N: Unsigned> Build for List<T, N> {
        fn build(plain: &mut Plain) -> Option<Self> {
            Self::new(plain.list()?).ok()
        }
    }
}
