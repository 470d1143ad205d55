//! Why an item is in a worker's batch.

use std::ops::Range;

/// Where an item of the batch comes from.
#[derive(Clone, Copy)]
pub(super) struct Origin {
    /// The index of the input in the campaign.
    pub index: u64,
    pub type_index: usize,
    pub role: Role,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Random,
    /// The case of the sweep that tries `count` sites, from the one at `first` on.
    Case {
        first: usize,
        count: usize,
    },
    /// The case of this one site with [other contents](super::retry), for a codec that refused the usual ones.
    Refilled(usize),
    /// A further question about the input before it.
    Probe,
    /// A valid value that differs from the case before it only in the broken rule.
    Twin,
    /// The case before it, with one of the numbers that a restricted field holds.
    ListedNumber,
}

impl Role {
    /// Whether it counts as an input, and is not asked for the sake of another.
    pub fn is_input(self) -> bool {
        matches!(self, Self::Random | Self::Case { .. } | Self::Refilled(_))
    }

    /// The positions in the sweep of the sites whose case it is.
    pub fn sites(self) -> Range<usize> {
        match self {
            Self::Case { first, count } => first..first + count,
            Self::Refilled(site) => site..site + 1,
            Self::Random | Self::Probe | Self::Twin | Self::ListedNumber => 0..0,
        }
    }
}

/// One site that one codec is to be given again.
pub(super) struct Retry {
    pub codec: usize,
    /// That of the case which had the site.
    pub origin: Origin,
    pub site: usize,
}
