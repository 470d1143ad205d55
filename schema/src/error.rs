/// A schema, preset or type name that cannot be used, with its cause and place.
#[derive(Debug, Clone, thiserror::Error)]
#[error("{0}")]
pub struct SchemaError(String);

impl SchemaError {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self(message.into())
    }

    pub(crate) fn at(file: &str, line: usize, message: impl std::fmt::Display) -> Self {
        Self(format!("{file}:{line}: {message}"))
    }
}

/// ``; did you mean `x`?`` for the candidate nearest to `name`, or nothing if none is close.
pub fn did_you_mean<S: AsRef<str>>(name: &str, candidates: impl IntoIterator<Item = S>) -> String {
    // Edit distance is quadratic, and a name can be as long as a file.
    let name: String = name.chars().take(80).collect::<String>().to_lowercase();
    let most_edits = (name.len() / 3).clamp(1, 4);
    let distance_to = |other: &str| {
        let could_be_close = name.len().abs_diff(other.len()) <= most_edits;
        could_be_close.then(|| strsim::osa_distance(&name, other)).filter(|it| *it <= most_edits)
    };
    let with_distance = |candidate: S| {
        let whole = candidate.as_ref().to_lowercase();
        let unprefixed = whole.rsplit('.').next().unwrap_or_default();
        let distance = [&whole, unprefixed].into_iter().filter_map(distance_to).min()?;
        Some((distance, candidate))
    };
    match candidates.into_iter().filter_map(with_distance).min_by_key(|(distance, _)| *distance) {
        Some((_, nearest)) => format!("; did you mean `{}`?", nearest.as_ref()),
        None => String::new(),
    }
}
