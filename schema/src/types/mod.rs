//! An SSZ type, checked for legality, with its layout computed once.

mod compatible;
mod legal;
mod rules;

use std::collections::HashSet;
use std::sync::Arc;

use sha2::{Digest, Sha256};

use self::legal::check_legal;
use crate::rule::RuleSet;

/// Bytes in an offset.
pub const OFFSET_SIZE: usize = 4;
/// Offsets are 32 bits wide, so no encoding is longer.
pub(crate) const MAX_ENCODING: u64 = u32::MAX as u64;
const MAX_NESTING: usize = 64;
/// Bounds every walk over a type: classes can share parts, and so grow exponentially.
const MAX_PARTS: usize = 100_000;

/// An SSZ type. Cloning shares it.
#[derive(Clone)]
pub struct Type(Arc<Node>);

/// How a type is built from others. A `limit` of `None` makes a list progressive.
#[derive(Clone, Debug)]
pub enum Kind {
    /// One byte, which is 0 or 1.
    Boolean,
    /// Encodes as `Uint8`, but is hex in JSON and has collections of its own in most libraries.
    Byte,
    /// An unsigned integer, little-endian.
    Uint {
        /// 1, 2, 4, 8, 16 or 32.
        bytes: usize,
    },
    /// A fixed number of elements.
    Vector {
        /// Their type.
        element: Type,
        /// Their number.
        length: usize,
    },
    /// A varying number of elements.
    List {
        /// Their type.
        element: Type,
        /// `None` for a progressive list.
        limit: Option<u64>,
    },
    /// A fixed number of bits.
    BitVector {
        /// Their number.
        length: usize,
    },
    /// A varying number of bits.
    BitList {
        /// `None` for a progressive bitlist.
        limit: Option<u64>,
    },
    /// Named fields.
    Container(Container),
    /// One of several types, after a selector.
    Union(Union),
}

/// The definition of a container, progressive or not.
#[derive(Clone, Debug)]
pub struct Container {
    /// The class name, with its catalogue prefix if it has one.
    pub name: String,
    /// In the order of the encoding.
    pub fields: Vec<Field>,
    /// Present in a progressive container.
    pub active_fields: Option<Vec<bool>>,
}

/// One field of a container.
#[derive(Clone, Debug)]
pub struct Field {
    /// Its name.
    pub name: String,
    /// Its type.
    pub ty: Type,
}

/// The definition of a classic or a compatible union.
#[derive(Clone, Debug)]
pub struct Union {
    /// Selectors in ascending order. Only selector 0 of a classic union can be `None`.
    pub options: Vec<(u8, Option<Type>)>,
    /// Whether it is a `CompatibleUnion`, whose options share one shape of tree.
    pub compatible: bool,
}

impl Union {
    /// `None` for an unknown selector, `Some(None)` for the `None` option.
    pub fn option(&self, selector: u8) -> Option<Option<&Type>> {
        let found = self.options.iter().find(|(known, _)| *known == selector);
        found.map(|(_, ty)| ty.as_ref())
    }
}

/// Where a container keeps one field.
#[derive(Clone, Copy, Debug)]
pub struct Slot {
    /// Position in the fixed part of the value, or of its offset.
    pub at: usize,
    /// Position of the next offset after this field, if there is one.
    pub next_offset: Option<usize>,
    /// Index among the container's Merkle leaves.
    pub leaf: usize,
}

/// Equal for types that differ only in names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Structure(pub u128);

impl std::fmt::Display for Structure {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:032x}", self.0)
    }
}

/// Why the spec, or a stated limit, rules a type out.
#[derive(Debug, Clone, thiserror::Error)]
#[error("{0}")]
pub struct IllegalType(String);

#[derive(Clone)]
struct Node {
    kind: Kind,
    limit: Option<u64>,
    soft_limit: Option<u64>,
    holds_soft_limit: bool,
    fixed_size: Option<usize>,
    fixed_part: usize,
    min_size: usize,
    slots: Vec<Slot>,
    nesting: usize,
    parts: usize,
    structure: Structure,
    own_rules: RuleSet,
    nested_rules: RuleSet,
}

impl Type {
    /// Fails if the spec does not allow the type.
    pub fn new(kind: Kind) -> Result<Self, IllegalType> {
        Self::bounded(kind, None)
    }

    /// The same progressive list or bitlist, with at most `count` elements. Its tree stays as it is.
    /// `None` for any other type.
    #[doc(hidden)]
    pub fn with_progressive_limit(&self, count: u64) -> Option<Self> {
        self.is_progressive_list().then(|| Self::bounded(self.kind().clone(), Some(count)).ok())?
    }

    /// Whether this is a progressive list or bitlist.
    pub(crate) fn is_progressive_list(&self) -> bool {
        matches!(self.kind(), Kind::List { limit: None, .. } | Kind::BitList { limit: None })
    }

    fn bounded(kind: Kind, progressive_limit: Option<u64>) -> Result<Self, IllegalType> {
        check_legal(&kind).map_err(IllegalType)?;
        let nesting = 1 + kind.parts().map(|part| part.0.nesting).max().unwrap_or(0);
        let parts = 1 + kind.parts().map(|part| part.0.parts).sum::<usize>();
        if nesting > MAX_NESTING {
            return Err(IllegalType(format!("types nest at most {MAX_NESTING} deep")));
        }
        if parts > MAX_PARTS {
            return Err(IllegalType(format!("a type has at most {MAX_PARTS} parts")));
        }
        let (fixed_part, min_size) = sizes(&kind);
        if min_size > MAX_ENCODING.into() {
            return Err(IllegalType(format!(
                "the smallest encoding has {min_size} bytes, and SSZ allows fewer than 2**32"
            )));
        }
        let is_fixed = match &kind {
            Kind::List { .. } | Kind::BitList { .. } | Kind::Union(_) => false,
            _ => kind.parts().all(|part| part.fixed_size().is_some()),
        };
        let limit = match &kind {
            Kind::List { limit, .. } | Kind::BitList { limit } => limit.or(progressive_limit),
            _ => None,
        };
        let own_rules = rules::own_rules(&kind, limit);
        let holds_soft_limit = kind.parts().any(Type::holds_soft_limit);
        Ok(Self(Arc::new(Node {
            limit,
            soft_limit: None,
            holds_soft_limit,
            fixed_size: is_fixed.then_some(min_size as usize),
            fixed_part: fixed_part as usize,
            min_size: min_size as usize,
            slots: slots(&kind),
            nesting,
            parts,
            structure: structure(&kind, progressive_limit),
            nested_rules: own_rules | rules::inherited_rules(&kind, limit),
            own_rules,
            kind,
        })))
    }

    /// The same progressive list, with a count past which a client may refuse it.
    pub(crate) fn with_soft_limit(&self, count: u64) -> Option<Self> {
        let node = Node { soft_limit: Some(count), holds_soft_limit: true, ..(*self.0).clone() };
        let is_unbounded = matches!(self.kind(), Kind::List { .. }) && self.limit().is_none();
        is_unbounded.then(|| Self(Arc::new(node)))
    }

    /// The most elements of a valid list or bitlist. A progressive one may have a limit too, which its
    /// [`Kind`] does not show.
    #[doc(hidden)]
    #[inline]
    pub fn limit(&self) -> Option<u64> {
        self.0.limit
    }

    /// The [limit](Self::limit), if this is a progressive list or bitlist.
    #[doc(hidden)]
    pub fn progressive_limit(&self) -> Option<u64> {
        self.limit().filter(|_| self.is_progressive_list())
    }

    /// Whether it or any type within it has a [progressive limit](Self::progressive_limit).
    #[doc(hidden)]
    pub fn holds_progressive_limit(&self) -> bool {
        self.with_parts().iter().any(|part| part.progressive_limit().is_some())
    }

    /// The count past which a client may refuse this progressive list. A longer list is still valid,
    /// so the count is no part of the [structure](Self::structure).
    #[doc(hidden)]
    #[inline]
    pub fn soft_limit(&self) -> Option<u64> {
        self.0.soft_limit
    }

    /// The most elements that every client must accept: the soft limit, or else the limit.
    #[doc(hidden)]
    #[inline]
    pub fn accepted_limit(&self) -> Option<u64> {
        self.soft_limit().or(self.limit())
    }

    /// Whether it or any type within it has a [soft limit](Self::soft_limit).
    #[doc(hidden)]
    #[inline]
    pub fn holds_soft_limit(&self) -> bool {
        self.0.holds_soft_limit
    }

    /// A container whose only field is this type. Its root equals this type's.
    pub fn wrapped(&self) -> Result<Self, IllegalType> {
        Self::new(Kind::Container(Container {
            name: "Wrapper".into(),
            fields: vec![Field { name: "value".into(), ty: self.clone() }],
            active_fields: None,
        }))
    }

    /// What the type is made of.
    #[inline]
    pub fn kind(&self) -> &Kind {
        &self.0.kind
    }

    /// The size of every encoding, or `None` for a variable-size type.
    #[inline]
    pub fn fixed_size(&self) -> Option<usize> {
        self.0.fixed_size
    }

    /// The bytes of a container or vector that come before its variable-size parts.
    #[inline]
    pub fn fixed_part(&self) -> usize {
        self.0.fixed_part
    }

    /// The size of the smallest encoding.
    #[inline]
    pub fn min_size(&self) -> usize {
        self.0.min_size
    }

    /// The least that one more value of this type adds to its parent, offset included.
    #[inline]
    pub fn footprint(&self) -> usize {
        self.fixed_size().unwrap_or(OFFSET_SIZE + self.min_size())
    }

    /// One slot for each field of a container, and none for other types.
    #[inline]
    pub fn slots(&self) -> &[Slot] {
        &self.0.slots
    }

    /// Whether it is a boolean, a byte or an integer, which are packed into chunks.
    #[inline]
    pub fn is_basic(&self) -> bool {
        matches!(self.kind(), Kind::Boolean | Kind::Byte | Kind::Uint { .. })
    }

    /// Whether it is a vector of 48 or 96 bytes, as a compressed BLS key or signature is.
    #[doc(hidden)]
    pub fn is_point_sized(&self) -> bool {
        matches!(self.kind(), Kind::Vector { element, length: 48 | 96 }
            if matches!(element.kind(), Kind::Byte))
    }

    /// A digest that is equal for types which differ only in names.
    #[inline]
    pub fn structure(&self) -> Structure {
        self.0.structure
    }

    /// The rules that this type itself adds, apart from those of its parts and of a fixed size.
    #[inline]
    pub fn own_rules(&self) -> RuleSet {
        self.0.own_rules
    }

    /// The rules that can be broken, at any depth, in a field or element of this type.
    #[inline]
    pub fn nested_rules(&self) -> RuleSet {
        self.0.nested_rules
    }

    /// The rules that a whole input of this type can break.
    pub fn rules(&self) -> RuleSet {
        match self.fixed_size() {
            Some(_) => self.nested_rules() | RuleSet::WRONG_SIZE,
            None => self.nested_rules(),
        }
    }

    /// This type and all types within it, each structure once, parts before wholes.
    pub fn with_parts(&self) -> Vec<Type> {
        fn visit(ty: &Type, seen: &mut HashSet<Structure>, found: &mut Vec<Type>) {
            if seen.insert(ty.structure()) {
                for part in ty.kind().parts() {
                    visit(part, seen, found);
                }
                found.push(ty.clone());
            }
        }
        let mut found = Vec::new();
        visit(self, &mut HashSet::new(), &mut found);
        found
    }

    /// All that a codec is asked about when a fault in one of `types` is traced: their parts, each
    /// part as a container's only field, and four plain such containers to compare those with.
    pub fn traceable(types: &[Type]) -> Vec<Type> {
        let byte_list = Self::new(Kind::Byte).map(|element| Kind::List { element, limit: Some(4) });
        let plain = [Kind::Uint { bytes: 1 }, Kind::Boolean, Kind::BitList { limit: Some(8) }]
            .into_iter()
            .chain(byte_list)
            .flat_map(Self::new);
        let with_wrapper = |ty: Type| {
            [ty.wrapped().ok().filter(|_| !matches!(ty.kind(), Kind::Container(_))), Some(ty)]
        };
        let mut seen = HashSet::new();
        let parts = types.iter().cloned().chain(plain).flat_map(|ty| ty.with_parts());
        parts.flat_map(with_wrapper).flatten().filter(|ty| seen.insert(ty.structure())).collect()
    }

    /// Equal for clones of one type, while any of them lives.
    #[inline]
    pub fn address(&self) -> usize {
        Arc::as_ptr(&self.0) as usize
    }
}

impl Kind {
    /// The types directly within this one.
    pub fn parts(&self) -> impl Iterator<Item = &Type> {
        let (element, fields, options): (_, &[Field], &[(u8, Option<Type>)]) = match self {
            Kind::Vector { element, .. } | Kind::List { element, .. } => (Some(element), &[], &[]),
            Kind::Container(container) => (None, &container.fields, &[]),
            Kind::Union(union) => (None, &[], &union.options),
            _ => (None, &[], &[]),
        };
        let fields = fields.iter().map(|field| &field.ty);
        let options = options.iter().filter_map(|(_, ty)| ty.as_ref());
        element.into_iter().chain(fields).chain(options)
    }
}

/// The fixed part and the smallest encoding, wide enough that neither overflows.
fn sizes(kind: &Kind) -> (u128, u128) {
    let inline = |ty: &Type| ty.fixed_size().unwrap_or(OFFSET_SIZE) as u128;
    let footprint = |ty: &Type| ty.footprint() as u128;
    let both = |size: usize| (size as u128, size as u128);
    match kind {
        Kind::Boolean | Kind::Byte => both(1),
        Kind::Uint { bytes } => both(*bytes),
        Kind::BitVector { length } => both(length.div_ceil(8)),
        Kind::Vector { element, length } => {
            (inline(element) * *length as u128, footprint(element) * *length as u128)
        }
        Kind::Container(_) => (kind.parts().map(inline).sum(), kind.parts().map(footprint).sum()),
        Kind::List { .. } => (0, 0),
        Kind::BitList { .. } => (0, 1),
        Kind::Union(union) => {
            let payloads =
                union.options.iter().map(|(_, ty)| ty.as_ref().map_or(0, Type::min_size));
            (0, 1 + payloads.min().unwrap_or(0) as u128)
        }
    }
}

fn slots(kind: &Kind) -> Vec<Slot> {
    let Kind::Container(container) = kind else { return Vec::new() };
    let is_active = |leaf: &usize| container.active_fields.as_ref().is_none_or(|bits| bits[*leaf]);
    let mut at = 0;
    let mut slots = Vec::new();
    for (field, leaf) in container.fields.iter().zip((0..).filter(is_active)) {
        slots.push(Slot { at, next_offset: None, leaf });
        at += field.ty.fixed_size().unwrap_or(OFFSET_SIZE);
    }
    let mut next_offset = None;
    for (slot, field) in slots.iter_mut().zip(&container.fields).rev() {
        slot.next_offset = next_offset;
        if field.ty.fixed_size().is_none() {
            next_offset = Some(slot.at);
        }
    }
    slots
}

fn structure(kind: &Kind, progressive_limit: Option<u64>) -> Structure {
    let mut hash = Sha256::new_with_prefix(match kind {
        Kind::Boolean => "boolean".into(),
        Kind::Byte => "byte".into(),
        Kind::Uint { bytes } => format!("uint {bytes}"),
        Kind::Vector { length, .. } => format!("vector {length}"),
        Kind::List { limit, .. } => format!("list {limit:?}"),
        Kind::BitVector { length } => format!("bitvector {length}"),
        Kind::BitList { limit } => format!("bitlist {limit:?}"),
        Kind::Container(container) => format!("container {:?}", container.active_fields),
        Kind::Union(Union { options, compatible }) => {
            let options: Vec<_> = options.iter().map(|(at, ty)| (at, ty.is_some())).collect();
            format!("union {compatible} {options:?}")
        }
    });
    if let Some(count) = progressive_limit {
        hash.update(format!(" up to {count}"));
    }
    hash.update(";");
    for part in kind.parts() {
        hash.update(part.structure().0.to_le_bytes());
    }
    Structure(hash.finalize()[..16].iter().fold(0, |key, byte| key << 8 | u128::from(*byte)))
}
