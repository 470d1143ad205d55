//! A crate that the client has only through a patch.

pub const MAX_CONSOLIDATIONS: usize = 2;
