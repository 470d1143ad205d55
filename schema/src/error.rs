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

/// ``; did you mean `x`?`` for the candidate nearest to `name`, or nothing without candidates.
pub fn did_you_mean<S: AsRef<str>>(name: &str, candidates: impl IntoIterator<Item = S>) -> String {
    // Edit distance is quadratic, and a name can be as long as a file.
    let name: String = name.chars().take(80).collect::<String>().to_lowercase();
    let distance = |candidate: &S| {
        let candidate = candidate.as_ref().to_lowercase();
        let unprefixed = candidate.rsplit('.').next().unwrap_or_default();
        strsim::osa_distance(&name, &candidate).min(strsim::osa_distance(&name, unprefixed))
    };
    match candidates.into_iter().min_by_key(distance) {
        Some(nearest) => format!("; did you mean `{}`?", nearest.as_ref()),
        None => String::new(),
    }
}
