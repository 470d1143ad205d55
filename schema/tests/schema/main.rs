//! One test binary, since each takes time to link.

mod catalogue;
mod documents;
mod notation;
