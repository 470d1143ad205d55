/// Why the engine could not do what it was asked. A divergence is no error, but a finding.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A codec could not be set up, started or spoken to.
    #[error(transparent)]
    Codec(#[from] sszdiff_codecs::CodecError),
    /// A file could not be read or written.
    #[error(transparent)]
    Report(#[from] sszdiff_reporter::ReportError),
    /// A type or a preset is faulty.
    #[error(transparent)]
    Schema(#[from] sszdiff_schema::SchemaError),
    /// What was asked for cannot be done.
    #[error("{0}")]
    Usage(String),
}
