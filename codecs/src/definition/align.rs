//! Which of a client's fields is which of the spec's.

/// Clients write `Eth1Data`, `ETH1Data` and `eth1_data` for one name.
pub(crate) fn without_casing(name: &str) -> String {
    name.trim_start_matches("r#").replace('_', "").to_lowercase()
}

/// For each of the spec's fields, the position of the client's. Names are no part of SSZ, so two
/// fields at one position that no name matches are one field, renamed.
pub(crate) fn align(spec: &[&str], own: &[&str]) -> Vec<Option<usize>> {
    let own: Vec<_> = own.iter().map(|name| without_casing(name)).collect();
    let by_name = |name: &&str| own.iter().position(|own| *own == without_casing(name));
    let named: Vec<_> = spec.iter().map(by_name).collect();
    let is_free = |position: &usize| *position < own.len() && !named.contains(&Some(*position));
    named
        .iter()
        .zip(0..)
        .map(|(found, position)| found.or(Some(position).filter(is_free)))
        .collect()
}
