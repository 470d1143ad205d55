//! Why an item is in a worker's batch.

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
    /// The case of the sweep's site at this position.
    Case(usize),
    /// The same with [other contents](super::refill), for a codec that refused the usual ones.
    Refilled(usize),
    /// A further question about the input before it.
    Probe,
    /// A valid value that differs from the case before it only in the broken rule, or in the number.
    Twin,
}

impl Role {
    /// Whether it counts as an input, and is not asked for the sake of another.
    pub fn is_input(self) -> bool {
        matches!(self, Self::Random | Self::Case(_) | Self::Refilled(_))
    }

    /// The position in the sweep of the site whose case it is.
    pub fn site(self) -> Option<usize> {
        match self {
            Self::Case(site) | Self::Refilled(site) => Some(site),
            Self::Random | Self::Probe | Self::Twin => None,
        }
    }
}
