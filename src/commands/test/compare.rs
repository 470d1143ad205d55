//! What a sweep has compared of one type, held against what the lock promises.

use sszdiff_engine::ComparedType;

use super::lock::{ALL_SITES, Promise, items};

const SHOWN_PATHS: usize = 3;

/// Each way in which `compared` is less than `promised`, in words.
///
/// Another revision of the sweep has sites that the lock could not name. So unless `has_same_sites`,
/// a path falls short only where none of its sites is reached.
pub fn shortfalls(
    promised: &Promise,
    compared: &ComparedType,
    has_same_sites: bool,
) -> Vec<String> {
    let now = Promise::from(compared);
    let mut found = Vec::new();
    if let Some(locked) = &promised.client_type
        && now.client_type.as_ref() != Some(locked)
    {
        let own = now.client_type.as_deref().unwrap_or("a type with no name");
        found.push(format!("`{own}` is tested in place of `{locked}`"));
    }
    let lost = missing_from(&now.operations, &promised.operations);
    if !lost.is_empty() {
        let mut lacks = compared.lacks.iter();
        let reason = lacks.find(|(operation, _)| lost.contains(&operation.name()));
        let reason = reason.map_or(String::new(), |(_, reason)| format!(", as {reason}"));
        found.push(format!("no longer compared on {}{reason}", lost.join(", ")));
    }
    let narrowed = newly_restricted(promised, &now);
    if !narrowed.is_empty() {
        found.push(format!("`[only]` newly keeps values from {}", first_few(&narrowed)));
    }
    let mut blocked = newly_blocked(promised, &now);
    blocked.retain(|(_, sites)| has_same_sites || sites == &[ALL_SITES]);
    if !blocked.is_empty() {
        let shown = blocked.iter().take(SHOWN_PATHS);
        let shown = shown.map(|(path, sites)| format!("`{path}` ({})", first_few(sites)));
        let more = match blocked.len().saturating_sub(SHOWN_PATHS) {
            0 => String::new(),
            more => format!(" and {more} more paths"),
        };
        found
            .push(format!("sites are newly blocked at {}{more}", Vec::from_iter(shown).join(", ")));
    }
    found
}

/// Whether `compared` has an operation or reaches a site that `promised` does not.
pub fn is_more(promised: &Promise, compared: &ComparedType) -> bool {
    let now = Promise::from(compared);
    !missing_from(&promised.operations, &now.operations).is_empty()
        || !newly_blocked(&now, promised).is_empty()
        || !newly_restricted(&now, promised).is_empty()
}

/// The fields that are given fewer values in `after` than in `before`.
fn newly_restricted<'a>(before: &Promise, after: &'a Promise) -> Vec<&'a str> {
    let is_narrower = |(field, now): &(&String, &String)| {
        before.only.get(*field).is_none_or(|earlier| !missing_from(now, earlier).is_empty())
    };
    after.only.iter().filter(is_narrower).map(|(field, _)| field.as_str()).collect()
}

/// The items of `wanted` that `list` lacks.
fn missing_from<'a>(list: &str, wanted: &'a str) -> Vec<&'a str> {
    items(wanted).filter(|item| items(list).all(|own| own != *item)).collect()
}

/// By path, the sites that `after` has as blocked and `before` has not.
fn newly_blocked<'a>(before: &Promise, after: &'a Promise) -> Vec<(&'a str, Vec<&'a str>)> {
    let at_path = |(path, sites): (&'a String, &'a String)| {
        let earlier = before.blocked.get(path).map_or("", String::as_str);
        let new = if earlier == ALL_SITES { Vec::new() } else { missing_from(earlier, sites) };
        (!new.is_empty()).then_some((path.as_str(), new))
    };
    after.blocked.iter().filter_map(at_path).collect()
}

fn first_few(sites: &[&str]) -> String {
    match sites {
        [first, second, _, ..] => format!("{first}, {second} and {} more", sites.len() - 2),
        few => few.join(", "),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_site_that_another_revision_adds_is_no_shortfall_but_a_lost_path_is() {
        let mut compared = ComparedType::default();
        compared.reached_paths.insert(".epoch".into());
        let promised = Promise::from(&compared);
        compared.blocked.insert(".epoch".into(), ["2^63".into()].into());
        assert_eq!(
            shortfalls(&promised, &compared, true),
            ["sites are newly blocked at `.epoch` (2^63)"]
        );
        assert!(shortfalls(&promised, &compared, false).is_empty());
        compared.reached_paths.clear();
        assert_eq!(
            shortfalls(&promised, &compared, false),
            ["sites are newly blocked at `.epoch` (all)"]
        );
    }

    #[test]
    fn fewer_numbers_in_a_field_are_a_shortfall_in_any_revision_and_more_are_not() {
        let holding = |numbers: &[u64]| {
            let only = [("Note.kind".into(), sszdiff_codecs::Allowed::Numbers(numbers.into()))];
            ComparedType { only: only.into(), ..ComparedType::default() }
        };
        let promised = Promise::from(&holding(&[1, 2]));
        assert_eq!(
            shortfalls(&promised, &holding(&[1, 3]), false),
            ["`[only]` newly keeps values from Note.kind"]
        );
        for wider in [holding(&[1, 2, 3]), ComparedType::default()] {
            assert!(shortfalls(&promised, &wider, true).is_empty() && is_more(&promised, &wider));
        }
    }
}
