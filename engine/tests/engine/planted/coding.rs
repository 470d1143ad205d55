use sszdiff_codecs::{Operation, Status};
use sszdiff_schema::{Kind, Type};

use super::Fault::*;
use super::Library;

#[derive(Clone, Debug, PartialEq)]
pub enum Node {
    /// A basic value, or a sequence of integers.
    Bytes(Vec<u8>),
    Bits(Vec<bool>),
    Parts(Vec<Node>),
    Union(u8, Option<Box<Node>>),
}

impl Node {
    /// The fields or the elements, also those that are held as one run of bytes.
    pub fn parts(&self, ty: &Type) -> Vec<Node> {
        match self {
            Node::Parts(parts) => parts.clone(),
            Node::Bytes(bytes) => {
                let integers = bytes.chunks(part_type(ty, 0).min_size());
                integers.map(|bytes| Node::Bytes(bytes.into())).collect()
            }
            _ => panic!("{ty} has no parts"),
        }
    }

    pub fn of_parts(ty: &Type, parts: Vec<Node>) -> Node {
        if matches!(ty.kind(), Kind::Container(_)) || !is_integer(part_type(ty, 0)) {
            return Node::Parts(parts);
        }
        let bytes = |part| if let Node::Bytes(bytes) = part { bytes } else { unreachable!() };
        Node::Bytes(parts.into_iter().flat_map(bytes).collect())
    }
}

pub type Failure = (Status, &'static str);

pub const REJECTED: Failure = (Status::Rejected, "");

pub fn check(holds: bool) -> Result<(), Failure> {
    if holds { Ok(()) } else { Err(REJECTED) }
}

fn unpack(bytes: &[u8], count: usize) -> Vec<bool> {
    (0..count).map(|bit| bytes[bit / 8] >> (bit % 8) & 1 == 1).collect()
}

pub fn pack(bits: &[bool]) -> Vec<u8> {
    bits.chunks(8)
        .map(|bits| bits.iter().rev().fold(0, |byte, bit| byte << 1 | u8::from(*bit)))
        .collect()
}

fn offset(bytes: &[u8], at: usize) -> usize {
    u32::from_le_bytes(bytes[at..at + 4].try_into().unwrap()) as usize
}

pub fn is_integer(ty: &Type) -> bool {
    matches!(ty.kind(), Kind::Byte | Kind::Uint { .. })
}

pub fn part_type(ty: &Type, index: usize) -> &Type {
    match ty.kind() {
        Kind::Container(container) => &container.fields[index].ty,
        _ => ty.kind().parts().next().unwrap(),
    }
}

pub fn fits(count: usize, limit: &Option<u64>) -> bool {
    limit.is_none_or(|limit| count as u64 <= limit)
}

/// An integer without the upper half of its bits, or of a byte without its top bit.
fn narrowed(bytes: &[u8]) -> Vec<u8> {
    let mut kept = bytes.to_vec();
    kept[bytes.len().div_ceil(2)..].fill(0);
    *kept.last_mut().unwrap() &= 0x7f;
    kept
}

fn is_blob_transaction(bytes: &[u8]) -> bool {
    matches!(bytes, [3, 0xf8, length, rest @ ..] if usize::from(*length) == rest.len())
}

impl Library<'_> {
    fn fits(self, count: usize, limit: &Option<u64>) -> bool {
        let change = i64::from(self.has(LimitOneLong)) - i64::from(self.has(LimitOneShort));
        fits(count, &limit.map(|limit| limit.saturating_add_signed(change)))
    }

    pub fn decode(self, ty: &Type, mut bytes: &[u8]) -> Result<Node, Failure> {
        if bytes.len() < ty.fixed_part()
            && matches!(ty.kind(), Kind::Container(_))
            && self.has(ShortInputSlicedUnchecked)
        {
            return Err((Status::Panic, "container.rs:1\nrange end out of bounds"));
        }
        check(bytes.len() >= ty.fixed_part())?;
        check(!self.has(InfinityRefused) || bytes != [&[0xc0], &[0; 95][..]].concat())?;
        check(!self.has(BlobTransactionRefused) || !is_blob_transaction(bytes))?;
        let has_habit = |habit| self.planted.faults.contains(&habit);
        match ty.kind() {
            Kind::Vector { length: 48 | 96, .. } if has_habit(PointsParsed) => {
                check(bytes[0] == 0xc0 && bytes[1..].iter().all(|byte| *byte == 0))?
            }
            Kind::Uint { bytes: 8 } if has_habit(ZeroRefused) => check(bytes != [0; 8])?,
            _ => {}
        }
        if let Some(size) = ty.fixed_size() {
            check(bytes.len() == size || self.has(TrailingBytesIgnored))?;
            bytes = &bytes[..size];
        }
        match ty.kind() {
            Kind::Boolean => check(bytes[0] < 2 || self.has(AnyByteIsBoolean))
                .map(|()| Node::Bytes(vec![bytes[0].min(1)])),
            Kind::Uint { .. } if self.has(NarrowInteger) => Ok(Node::Bytes(narrowed(bytes))),
            Kind::Byte | Kind::Uint { .. } => Ok(Node::Bytes(bytes.into())),
            Kind::BitVector { length } => {
                let mut bits = unpack(bytes, bytes.len() * 8);
                check(!bits.split_off(*length).contains(&true) || self.has(PaddingUnchecked))?;
                check(
                    length % 8 != 0
                        || bytes[bytes.len() - 1] == 0
                        || !self.has(FullByteTakenForPadding),
                )?;
                Ok(Node::Bits(bits))
            }
            Kind::BitList { limit } => {
                let Some(count) = unpack(bytes, bytes.len() * 8).iter().rposition(|bit| *bit)
                else {
                    return check(self.has(MissingDelimiterAccepted)).map(|()| Node::Bits(vec![]));
                };
                check(count / 8 + 1 == bytes.len() || self.has(ZeroAfterDelimiterAccepted))?;
                check(self.fits(
                    if self.has(BitlistLimitInBytes) { count / 8 * 8 } else { count },
                    limit,
                ))?;
                Ok(Node::Bits(unpack(bytes, count)))
            }
            Kind::Union(union) => {
                match union.option(*bytes.first().ok_or(REJECTED)?).ok_or(REJECTED)? {
                    Some(option) => Ok(Node::Union(
                        bytes[0],
                        Some(Box::new(self.part(bytes[0].into(), 0).decode(option, &bytes[1..])?)),
                    )),
                    None => check(bytes.len() == 1 || self.has(BytesAfterNoneIgnored))
                        .map(|()| Node::Union(0, None)),
                }
            }
            Kind::Container(container) => self.decode_parts(ty, container.fields.len(), bytes),
            Kind::Vector { length, .. } => self.decode_parts(ty, *length, bytes),
            Kind::List { element, limit } => {
                let count = match element.fixed_size() {
                    Some(size) => {
                        check(bytes.len().is_multiple_of(size)).map(|()| bytes.len() / size)?
                    }
                    None => self.count_offsets(bytes)?,
                };
                if limit.is_none()
                    && count > 200_000
                    && !element.is_basic()
                    && self.has(OverflowOnLongList)
                {
                    return Err((Status::Crash, "stack overflow"));
                }
                check(self.fits(count, &self.limit_of(ty, *limit)) || self.has(ListLimitIgnored))?;
                self.decode_parts(ty, count, bytes)
            }
        }
    }

    fn count_offsets(self, bytes: &[u8]) -> Result<usize, Failure> {
        if bytes.is_empty() {
            return Ok(0);
        }
        check(bytes.len() >= 4)?;
        match offset(bytes, 0) {
            0 if self.operation == Operation::UnmarshalStream && self.has(ReaderPanics) => {
                Err((Status::Panic, "reader.rs:1\nindex 0 of none"))
            }
            0 => check(self.has(ZeroOffsetIsEmpty)).map(|()| 0),
            first if first % 4 != 0 => Err(REJECTED),
            first if first / 4 * 24 > 512 << 20 && self.has(AllocationFromOffset) => {
                Err((Status::Memory, ""))
            }
            first => check(first <= bytes.len()).map(|()| first / 4),
        }
    }

    fn decode_parts(self, ty: &Type, count: usize, bytes: &[u8]) -> Result<Node, Failure> {
        if !matches!(ty.kind(), Kind::Container(_)) && is_integer(part_type(ty, 0)) {
            let mut kept = bytes.to_vec();
            if count > 0 && self.part(0, count).has(NarrowInteger) {
                let size = part_type(ty, 0).min_size();
                kept[..size].copy_from_slice(&narrowed(&bytes[..size]));
            }
            return Ok(Node::Bytes(kept));
        }
        let mask = if self.has(ShortOffsets) { 0xffff } else { usize::MAX };
        let (mut spans, mut variable, mut at) = (Vec::new(), Vec::new(), 0);
        for index in 0..count {
            let size = part_type(ty, index).fixed_size();
            spans.push(
                size.map_or_else(
                    || (offset(bytes, at) & mask, bytes.len()),
                    |size| (at, at + size),
                ),
            );
            if size.is_none() {
                variable.push(index);
            }
            at += size.unwrap_or(4);
        }
        if let Some(first) = variable.first().map(|index| spans[*index].0) {
            check(
                first == at
                    || self.has(if first > at { GapAllowed } else { OffsetIntoFixedAllowed }),
            )?;
        }
        variable.windows(2).for_each(|pair| spans[pair[0]].1 = spans[pair[1]].0);
        if spans.iter().any(|(start, end)| bytes.get(*start..*end).is_none()) {
            let is_unchecked =
                matches!(ty.kind(), Kind::List { .. }) && self.has(OffsetSlicedUnchecked);
            return Err(if is_unchecked {
                (Status::Panic, "list.rs:1\nrange out of bounds")
            } else {
                REJECTED
            });
        }
        if self.has(EmptyElementDropped) && matches!(ty.kind(), Kind::List { .. }) {
            spans.retain(|(start, end)| start < end);
        }
        if self.has(EqualNeighboursMerged) {
            let is_set = |part: &[u8]| part.iter().any(|byte| ![0, 0xff].contains(byte));
            spans.dedup_by(|a, b| bytes[a.0..a.1] == bytes[b.0..b.1] && is_set(&bytes[a.0..a.1]));
        }
        let parts = spans.into_iter().enumerate().map(|(index, (start, end))| {
            self.part(index, count).decode(part_type(ty, index), &bytes[start..end])
        });
        parts.collect::<Result<_, _>>().map(Node::Parts)
    }

    /// What is left in `old` once `new` has been decoded into it.
    pub fn decode_into(self, old: Node, ty: &Type, new: Node) -> Node {
        let is_empty = matches!(&new, Node::Bytes(bytes) if bytes.is_empty())
            || matches!(&new, Node::Parts(parts) if parts.is_empty());
        match (old, new) {
            (old, _) if is_empty && self.has(OldDataKept) => old,
            (Node::Parts(old), Node::Parts(new)) => {
                let mut old = old.into_iter();
                let merged = new.into_iter().enumerate().map(|(index, new)| match old.next() {
                    Some(old) => self.inner().decode_into(old, part_type(ty, index), new),
                    None => new,
                });
                Node::Parts(merged.collect())
            }
            (_, new) => new,
        }
    }

    pub fn build(self, ty: &Type, plain: &mut &[u8]) -> Result<Node, Failure> {
        let mut take = |length: usize| plain.split_off(..length).unwrap();
        let count = match ty.kind() {
            Kind::Boolean | Kind::Byte | Kind::Uint { .. } => {
                return Ok(Node::Bytes(take(ty.min_size()).into()));
            }
            Kind::Union(union) => {
                let selector = take(1)[0];
                let data = union
                    .option(selector)
                    .unwrap()
                    .map(|option| self.inner().build(option, plain))
                    .transpose()?;
                return Ok(Node::Union(selector, data.map(Box::new)));
            }
            Kind::Vector { length, .. } | Kind::BitVector { length } => *length,
            Kind::Container(container) => container.fields.len(),
            Kind::List { limit, .. } | Kind::BitList { limit } => {
                let count = u64::from_le_bytes(take(8).try_into().unwrap()) as usize;
                check(
                    self.fits(count, &self.limit_of(ty, *limit))
                        || matches!(ty.kind(), Kind::List { .. })
                            && self.has(ConstructorOutgrowsLimit),
                )?;
                count
            }
        };
        match ty.kind() {
            Kind::BitVector { .. } | Kind::BitList { .. } => {
                Ok(Node::Bits(unpack(take(count.div_ceil(8)), count)))
            }
            Kind::Vector { element, .. } | Kind::List { element, .. } if is_integer(element) => {
                Ok(Node::Bytes(take(count * element.min_size()).into()))
            }
            _ => (0..count)
                .map(|index| self.part(index, count).build(part_type(ty, index), plain))
                .collect::<Result<_, _>>()
                .map(Node::Parts),
        }
    }

    pub fn size(self, ty: &Type, node: &Node) -> usize {
        match (node, ty.kind()) {
            (Node::Bits(bits), Kind::BitList { .. }) if self.has(BitlistSizeOneShort) => {
                bits.len().div_ceil(8)
            }
            (Node::Bits(_) | Node::Bytes(_), _) => self.encode(ty, node).len(),
            (Node::Union(selector, Some(data)), Kind::Union(union)) => {
                1 + self.inner().size(union.option(*selector).unwrap().unwrap(), data)
            }
            (Node::Union(..), _) => 1,
            (Node::Parts(parts), _) => {
                let types = (0..parts.len()).map(|index| part_type(ty, index));
                types
                    .zip(parts)
                    .map(|(ty, part)| {
                        self.inner().size(ty, part) + if ty.fixed_size().is_none() { 4 } else { 0 }
                    })
                    .sum()
            }
        }
    }

    pub fn encode(self, ty: &Type, node: &Node) -> Vec<u8> {
        match (node, ty.kind()) {
            (Node::Bytes(bytes), _) => bytes.clone(),
            (Node::Bits(bits), Kind::BitList { .. }) => pack(&[&bits[..], &[true]].concat()),
            (Node::Bits(bits), _) if self.has(BitvectorSizeRoundedDown) => {
                pack(&bits[..bits.len() / 8 * 8])
            }
            (Node::Bits(bits), _) => pack(bits),
            (Node::Union(selector, Some(data)), Kind::Union(union)) => [
                vec![*selector],
                self.inner().encode(union.option(*selector).unwrap().unwrap(), data),
            ]
            .concat(),
            (Node::Union(..), _) => vec![0],
            (Node::Parts(parts), _) => {
                let types = (0..parts.len()).map(|index| part_type(ty, index));
                let mut next: usize = types.clone().map(|ty| ty.fixed_size().unwrap_or(4)).sum();
                if self.operation == Operation::MarshalAppend
                    && matches!(ty.kind(), Kind::Container(_))
                    && self.has(OffsetsFromBufferStart)
                {
                    next += 3;
                }
                let (mut fixed, mut variable) = (Vec::new(), Vec::new());
                for (ty, part) in types.zip(parts) {
                    if ty.fixed_size().is_some() {
                        fixed.extend(self.inner().encode(ty, part));
                    } else {
                        fixed.extend((next as u32).to_le_bytes());
                        variable.extend(self.inner().encode(ty, part));
                        next += self.inner().size(ty, part);
                    }
                }
                [fixed, variable].concat()
            }
        }
    }
}
