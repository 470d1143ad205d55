/// One of `count` equal parts of a campaign: the inputs whose index leaves the remainder `index`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    index: u64,
    count: u64,
}

impl Shard {
    /// All inputs.
    pub const WHOLE: Self = Self { index: 0, count: 1 };

    /// `None` unless `index` is below `count`.
    pub fn new(index: u64, count: u64) -> Option<Self> {
        (index < count).then_some(Self { index, count })
    }

    /// Which part this is, counting from 0.
    pub fn index(self) -> u64 {
        self.index
    }

    /// Into how many parts the inputs are divided.
    pub fn count(self) -> u64 {
        self.count
    }

    /// How many of a campaign's first `iterations` inputs are this shard's.
    pub fn places(self, iterations: u64) -> u64 {
        iterations.saturating_sub(self.index).div_ceil(self.count)
    }

    /// The index of the input at `position` in this shard's sequence.
    #[inline]
    pub(super) fn input_at(self, position: u64) -> u64 {
        position.wrapping_mul(self.count).wrapping_add(self.index)
    }
}

impl std::fmt::Display for Shard {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}
