/// A codec that cannot be found, built or started, with the remedy where there is one.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct CodecError(pub String);
