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
    use crate::calls::{Call, Called};
    use crate::libraries::ethereum_ssz::calls::without_root;
    use crate::plain::{Build, Plain};
    use crate::subject::Outcome;
    use crate::table::{Calls, Filled, Slot};

    fn root<T: Part>(value: &mut T) -> Outcome<[u8; 32]> {
        value.commit()?;
        Ok(value.tree_hash_root().0)
    }

    fn clone<T: Clone>(slot: Slot<T>, value: &T) -> Filled {
        slot.fill(value.clone())
    }

    fn step<T: Part>(value: &mut T, call: Call) -> Called {
        match call {
            Call::Step(step) => value.take(step),
            Call::Commit => Some(value.commit().map(|()| Vec::new())),
            _ => None,
        }
    }

    pub(crate) const fn whole<T: Part>() -> Calls<T> {
        Calls { root: Some(root), clone: Some(clone), step: Some(step), ..without_root() }
    }

    impl<T: Value + Build, N: Unsigned> Build for Vector<T, N> {
        #[inline(never)]
        fn build(plain: &mut Plain) -> Option<Self> {
            Self::new(T::build_many(plain, N::USIZE)?).ok()
        }
    }

    impl<T: Value + Build, N: Unsigned> Build for List<T, N> {
        #[inline(never)]
        fn build(plain: &mut Plain) -> Option<Self> {
            Self::new(plain.list()?).ok()
        }
    }
}
