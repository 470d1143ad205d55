//! Which targets there are.

pub struct Target {
    /// As in `fuzz/Cargo.toml`.
    pub name: &'static str,
    pub priority: &'static str,
    pub subject: &'static str,
}

const fn target(priority: &'static str, name: &'static str, subject: &'static str) -> Target {
    Target { name, priority, subject }
}

/// The highest priority comes first.
pub static TARGETS: [Target; 7] = [
    target("high", "diff_fuzz_beacon_vote_decode_encode", "SSV's 112-byte BeaconVote."),
    target("high", "diff_fuzz_ssv_messages", "Every SSV wire type."),
    target("high", "diff_fuzz_shapes", "Small types that put every kind of type at its edges."),
    target("medium", "diff_fuzz_blocks", "The signed blocks of every fork."),
    target("medium", "diff_fuzz_structured", "Valid values, built through `arbitrary`."),
    target("medium", "diff_fuzz_trees", "Edits of trees, proofs and JSON."),
    target("low", "fuzz_parsers", "This project's own parsers."),
];

impl Target {
    /// Otherwise it tests this project's own code.
    pub fn tests_libraries(&self) -> bool {
        self.name.starts_with("diff_")
    }
}

/// `which` is a target, a priority or `all`.
pub fn choose(which: &str) -> Vec<&'static Target> {
    TARGETS.iter().filter(|it| ["all", it.priority, it.name].contains(&which)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_has_the_targets_of_the_manifest() {
        let binaries = include_str!("../../Cargo.toml").split("[[bin]]\nname = \"").skip(1);
        let names: Vec<_> = binaries.map(|rest| rest.split('"').next().unwrap()).collect();
        assert_eq!(names, TARGETS.iter().map(|it| it.name).collect::<Vec<_>>());
    }
}
