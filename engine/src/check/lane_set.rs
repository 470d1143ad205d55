//! Sets of a checker's codecs.

/// Some of a checker's lanes, by their positions.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct LaneSet(u64);

impl LaneSet {
    /// No checker has more lanes than this.
    pub const CAPACITY: usize = u64::BITS as usize;
    pub const NONE: Self = Self(0);
    pub const ALL: Self = Self(u64::MAX);

    pub fn only(lane: usize) -> Self {
        Self(1 << lane)
    }

    pub fn contains(self, lane: usize) -> bool {
        self.0 & (1 << lane) != 0
    }

    pub fn insert(&mut self, lane: usize) {
        self.0 |= 1 << lane;
    }

    pub fn is_empty(self) -> bool {
        self == Self::NONE
    }

    pub fn len(self) -> u32 {
        self.0.count_ones()
    }

    pub fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    pub fn common_with(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl FromIterator<usize> for LaneSet {
    fn from_iter<I: IntoIterator<Item = usize>>(lanes: I) -> Self {
        Self(lanes.into_iter().fold(0, |bits, lane| bits | 1 << lane))
    }
}
