//! Whether a codec's answers for a case say anything about its site.

use sszdiff_codecs::Operation::{Marshal, Root, Unmarshal};
use sszdiff_codecs::{Operations, Status};

use crate::judge::{Hit, Judgement};

/// A fault in another operation, such as decoding into a used value, leaves these to judge the site.
const TELLING: Operations = Operations::of(&[Unmarshal, Root, Marshal]);

/// Whether the codec got a valid case wrong for something other than the part at `path`.
pub(super) fn is_blocked_elsewhere(judgement: &Judgement, path: &str) -> bool {
    let is_within = |hit: &Hit| {
        let rest = hit.route.strip_prefix(path);
        rest.is_some_and(|rest| rest.is_empty() || rest.starts_with(['.', '[']))
    };
    judgement.hits.iter().any(|hit| !(hit.accounts_for & TELLING).is_empty() && !is_within(hit))
}

/// Whether the codec did not decode a control, and so would not decode its malformed case either.
pub(super) fn is_refused(control: &Judgement) -> bool {
    let refuses = |hit: &Hit| hit.divergence.status != Status::Ok;
    control.hits.iter().any(|hit| hit.accounts_for.contains(Unmarshal) && refuses(hit))
}
