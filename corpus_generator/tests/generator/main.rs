//! One test binary, since each takes time to link.

mod properties;
mod sweep;
