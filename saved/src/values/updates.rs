//! The SSZ form of the beacon API's `light_client/updates`.
//!
//! Each update follows its size as a `u64`, and a fork digest that the size includes.

use super::forks::Fork;
use super::{Found, Values};

/// Less than any preset's update, and enough that no other bytes pass for one by chance.
const MIN_TELLING_BYTES: usize = 256;

pub(super) fn values(mut rest: &[u8]) -> Values<'_> {
    if rest.is_empty() {
        return Box::new(std::iter::once(Err("it holds no update".into())));
    }
    Box::new(std::iter::from_fn(move || {
        let update = (!rest.is_empty()).then(|| next_update(&mut rest))?;
        Some(update.map(|(digest, bytes)| Found::of(Fork::with_digest(digest), bytes.into())))
    }))
}

pub(super) fn are_updates(mut rest: &[u8]) -> bool {
    while next_update(&mut rest).is_ok_and(|(_, update)| update.len() >= MIN_TELLING_BYTES) {
        if rest.is_empty() {
            return true;
        }
    }
    false
}

/// After an error, nothing is left.
fn next_update<'a>(rest: &mut &'a [u8]) -> Result<([u8; 4], &'a [u8]), String> {
    let (size, after) = std::mem::take(rest).split_first_chunk().ok_or("it ends within a size")?;
    let size = u64::from_le_bytes(*size);
    let (own, after) = usize::try_from(size)
        .ok()
        .and_then(|size| after.split_at_checked(size))
        .ok_or_else(|| format!("an update states {size} bytes, and {} follow", after.len()))?;
    let (digest, update) = own.split_first_chunk().ok_or("an update has no fork digest")?;
    *rest = after;
    Ok((*digest, update))
}
