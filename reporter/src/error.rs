use std::fmt::Display;
use std::path::Path;

/// A file that cannot be read, understood or written.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct ReportError(pub String);

impl ReportError {
    /// For `map_err`, where `path` could not be read.
    pub fn reading<E: Display>(path: &Path) -> impl Fn(E) -> Self {
        move |cause| Self(format!("cannot read {}: {cause}", path.display()))
    }

    /// For `map_err`, where `path` could not be written.
    pub fn writing<E: Display>(path: &Path) -> impl Fn(E) -> Self {
        move |cause| Self(format!("cannot write {}: {cause}", path.display()))
    }

    /// An issue folder that is not as it was written.
    pub fn damaged_issue(dir: &Path, cause: impl Display) -> Self {
        Self(format!(
            "the issue folder {} is damaged: {cause}. Restore it from a copy, or delete it and run the campaign again",
            dir.display()
        ))
    }

    pub(crate) fn check_format(file: impl Display, format: Option<u64>) -> Result<(), Self> {
        Self::check_format_up_to(crate::FORMAT, file, format)
    }

    pub(crate) fn check_format_up_to(
        latest: u32,
        file: impl Display,
        format: Option<u64>,
    ) -> Result<(), Self> {
        match format {
            Some(newer) if newer > latest.into() => Err(Self(format!(
                "{file} has format {newer}, and this sszdiff reads up to {latest}; upgrade sszdiff"
            ))),
            _ => Ok(()),
        }
    }
}

impl From<sszdiff_schema::SchemaError> for ReportError {
    fn from(error: sszdiff_schema::SchemaError) -> Self {
        Self(error.to_string())
    }
}
