macro_rules! operations {
    ($($variant:ident = $name:literal,)*) => {
        /// The position of an operation is its bit in the child protocol, so new ones go last.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[non_exhaustive]
        pub enum Operation { $(#[doc = concat!("`", $name, "`, as the child protocol defines it.")] $variant,)* }

        impl Operation {
            /// In the order of their bits.
            #[doc(hidden)]
            pub const EVERY: &[Self] = &[$(Self::$variant,)*];

            /// Those that a case's first word of operations can name, in the order of their bits. A child
            /// may shift that word by each of them, so those of further words are not listed.
            pub const ALL: &[Self] = Self::EVERY.split_at(31).0;

            /// The name in the protocol, in reports and in known lists.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }
        }
    };
}

operations! {
    Unmarshal = "unmarshal",
    Root = "root",
    Marshal = "marshal",
    Size = "size",
    BuiltRoot = "built-root",
    DefaultRoot = "default-root",
    MarshalAppend = "marshal-append",
    MarshalStream = "marshal-stream",
    UnmarshalStream = "unmarshal-stream",
    UnmarshalReuse = "unmarshal-reuse",
    ReuseRoot = "reuse-root",
    RootStream = "root-stream",
    Prove = "prove",
    ProveMulti = "prove-multi",
    ProveCompressed = "prove-compressed",
    Verify = "verify",
    VerifyMulti = "verify-multi",
    RootKeccak = "root-keccak",
    Edit = "edit",
    Measure = "measure",
    Definition = "definition",
    Read = "read",
    ToJson = "to-json",
    FromJson = "from-json",
    Equals = "equals",
    PathIndex = "path-index",
    SizeBounds = "size-bounds",
    PartialTree = "partial-tree",
    ProveCompact = "prove-compact",
    EditAndRead = "edit-and-read",
    TreeRoot = "tree-root",
    InputKept = "input-kept",
    UnmarshalOwned = "unmarshal-owned",
    Threads = "threads",
}

impl Operation {
    /// The operation with this [name](Self::name).
    pub fn from_name(name: &str) -> Option<Self> {
        Self::EVERY.iter().copied().find(|operation| operation.name() == name)
    }
}

/// A set of operations.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Operations(#[doc(hidden)] pub u64);

impl Operations {
    /// The empty set.
    pub const NONE: Self = Self(0);

    /// The set of just these.
    #[inline]
    pub const fn of(mut operations: &[Operation]) -> Self {
        let mut bits = 0;
        while let [first, rest @ ..] = operations {
            bits |= 1 << *first as u32;
            operations = rest;
        }
        Self(bits)
    }

    /// Whether the set has `operation`.
    #[inline]
    pub fn contains(self, operation: Operation) -> bool {
        self.0 & 1 << operation as u32 != 0
    }

    /// The set less those of `other`.
    #[inline]
    pub fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    /// Whether the set has no operation.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// How many operations the set has.
    #[inline]
    pub fn len(self) -> usize {
        self.0.count_ones() as usize
    }

    /// In the order of their answers.
    #[inline]
    pub fn iter(self) -> impl Iterator<Item = Operation> {
        let mut rest = self.0;
        std::iter::from_fn(move || {
            let next = Operation::EVERY.get(rest.trailing_zeros() as usize)?;
            rest &= rest - 1;
            Some(*next)
        })
    }
}

impl std::ops::BitAnd for Operations {
    type Output = Self;

    #[inline]
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl std::ops::BitOr for Operations {
    type Output = Self;

    #[inline]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl FromIterator<Operation> for Operations {
    fn from_iter<I: IntoIterator<Item = Operation>>(operations: I) -> Self {
        Self(operations.into_iter().fold(0, |bits, operation| bits | 1 << operation as u32))
    }
}
