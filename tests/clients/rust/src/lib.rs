//! A sound client, which tests copy and break.

pub mod electra;
pub mod fulu;
pub mod phase0;
