/// Why the engine could not do what it was asked. A divergence is no error, but a finding.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    #[error(transparent)]
    Codec(#[from] sszdiff_codecs::CodecError),
    #[error(transparent)]
    Report(#[from] sszdiff_reporter::ReportError),
    #[error(transparent)]
    Schema(#[from] sszdiff_schema::SchemaError),
    #[error("{0}")]
    Usage(String),
}
