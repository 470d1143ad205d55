//! Sets of the codecs under test.

/// Some of the codecs, by their positions.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct CodecSet(u64);

impl CodecSet {
    /// No run has more codecs than this.
    pub const CAPACITY: usize = u64::BITS as usize;
    pub const NONE: Self = Self(0);
    pub const ALL: Self = Self(u64::MAX);

    pub fn only(codec: usize) -> Self {
        Self(1 << codec)
    }

    pub fn contains(self, codec: usize) -> bool {
        self.0 & (1 << codec) != 0
    }

    pub fn insert(&mut self, codec: usize) {
        self.0 |= 1 << codec;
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

impl FromIterator<usize> for CodecSet {
    fn from_iter<I: IntoIterator<Item = usize>>(codecs: I) -> Self {
        Self(codecs.into_iter().fold(0, |bits, codec| bits | 1 << codec))
    }
}
