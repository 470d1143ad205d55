//! One test binary, since each takes time to link.

mod folder;
mod known;
