//! A sibling crate, with a feature that changes what the client's types do.

pub const HASHES: bool = !cfg!(feature = "zero_roots");
