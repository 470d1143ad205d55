//! Many of the catalogue's names in few words.

use std::collections::BTreeMap;

use sszdiff_schema::Catalogue;

use super::split_name;

/// Each name once, with its forks: `BeaconState (phase0, electra to gloas)`.
#[doc(hidden)]
pub fn in_words(names: &[String]) -> String {
    let mut forks: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
    for (prefix, bare) in names.iter().map(|name| split_name(name)) {
        forks.entry(bare).or_default().push(prefix);
    }
    let follows =
        |a: &&str, b: &&str| Catalogue::forks().skip_while(|fork| fork != a).nth(1) == Some(b);
    let each = forks.into_iter().map(|(bare, forks)| {
        let runs = forks.chunk_by(follows).map(|run| match run {
            [first, .., last] => format!("{first} to {last}"),
            _ => run.concat(),
        });
        match runs.collect::<Vec<_>>().join(", ") {
            runs if runs.is_empty() => bare.into(),
            runs => format!("{bare} ({runs})"),
        }
    });
    each.collect::<Vec<_>>().join(", ")
}

#[test]
fn a_range_has_no_fork_that_is_not_listed() {
    let names = ["phase0.State", "electra.State", "fulu.State", "gloas.State", "Own"];
    assert_eq!(in_words(&names.map(String::from)), "Own, State (phase0, electra to gloas)");
}
