//! The ways in which bytes can fail to be an encoding, and which types allow which.

/// Declares an enum whose variants have a stable name, and are listed in `ALL`.
macro_rules! named_enum {
    ($(#[$doc:meta])* $name:ident { $($variant:ident = $text:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[non_exhaustive]
        pub enum $name { $(#[doc = concat!("`", $text, "`")] $variant,)* }

        impl $name {
            /// Every one, in the order of their definition.
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            /// The name in reports, manifests and known lists.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $text,)* }
            }

            /// The one with this [name](Self::name).
            pub fn from_name(name: &str) -> Option<Self> {
                Self::ALL.iter().copied().find(|known| known.name() == name)
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.name())
            }
        }
    };
}
pub(crate) use named_enum;

named_enum! {
    /// A rule of the encoding that bytes can break.
    Rule {
        TooShort = "too-short",
        TrailingBytes = "trailing-bytes",
        BooleanRange = "boolean-range",
        BitvectorPadding = "bitvector-padding",
        BitlistNoDelimiter = "bitlist-no-delimiter",
        BitlistTrailingZero = "bitlist-trailing-zero",
        BitlistLimit = "bitlist-limit",
        ListLimit = "list-limit",
        PartialElement = "partial-element",
        OffsetGap = "offset-gap",
        OffsetIntoFixed = "offset-into-fixed",
        OffsetZero = "offset-zero",
        OffsetUnaligned = "offset-unaligned",
        OffsetOrder = "offset-order",
        OffsetPastEnd = "offset-past-end",
        UnionSelector = "union-selector",
        UnionNonePayload = "union-none-payload",
    }
}

impl Rule {
    /// What the spec demands.
    pub fn statement(self) -> &'static str {
        match self {
            Self::TooShort => "a value needs all the bytes of its fixed part",
            Self::TrailingBytes => "no bytes may follow a fixed-size value",
            Self::BooleanRange => "a boolean is the byte 0 or 1",
            Self::BitvectorPadding => "the bits past a bitvector's length are zero",
            Self::BitlistNoDelimiter => "a bitlist ends in a delimiter bit",
            Self::BitlistTrailingZero => "a bitlist's delimiter lies in its last byte",
            Self::BitlistLimit => "a bitlist holds no more bits than its limit",
            Self::ListLimit => "a list holds no more elements than its limit",
            Self::PartialElement => "a list's size is a multiple of its element's",
            Self::OffsetGap => "the first offset leaves no gap after the fixed part",
            Self::OffsetIntoFixed => "the first offset does not point into the fixed part",
            Self::OffsetZero => {
                "an empty list has no bytes, so a list's first offset is never zero"
            }
            Self::OffsetUnaligned => "a list's first offset is a multiple of four",
            Self::OffsetOrder => "offsets never decrease",
            Self::OffsetPastEnd => "no offset points past the end of its value",
            Self::UnionSelector => "a selector names one of the union's options",
            Self::UnionNonePayload => "no bytes may follow the selector of None",
        }
    }
}

/// A set of rules.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct RuleSet(u32);

impl RuleSet {
    /// What a fixed-size value can break where it has a span of its own: as a whole input, or
    /// as a union's payload.
    pub const WRONG_SIZE: Self = Self(1 << Rule::TooShort as u32 | 1 << Rule::TrailingBytes as u32);

    /// Whether the set has `rule`.
    #[inline]
    pub fn contains(self, rule: Rule) -> bool {
        self.0 & 1 << rule as u32 != 0
    }

    /// Whether the set has no rule.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// How many rules the set has.
    pub fn len(self) -> usize {
        self.0.count_ones() as usize
    }

    /// In the order of [`Rule::ALL`].
    pub fn iter(self) -> impl Iterator<Item = Rule> {
        Rule::ALL.iter().copied().filter(move |rule| self.contains(*rule))
    }

    pub(crate) fn with(self, rule: Rule, present: bool) -> Self {
        Self(self.0 | u32::from(present) << rule as u32)
    }
}

impl std::ops::BitOr for RuleSet {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl FromIterator<Rule> for RuleSet {
    fn from_iter<I: IntoIterator<Item = Rule>>(rules: I) -> Self {
        rules.into_iter().fold(Self::default(), |set, rule| set.with(rule, true))
    }
}
