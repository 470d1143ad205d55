//! Whether bytes are an encoding, and if not, the first rule that they break.
//!
//! A value's own size and offsets are checked before its parts. So everything that encloses a
//! violation is well formed, and can be walked.

use smallvec::SmallVec;
use sszdiff_schema::{Constructor, Kind, OFFSET_SIZE, Rule, Type};

use crate::view::{View, bit_count, offset_at};

/// The first rule that an input breaks, and where.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{rule} at byte {offset}: {}", rule.statement())]
pub struct Violation {
    /// The rule.
    pub rule: Rule,
    /// Where in the whole input the rule is broken.
    pub offset: usize,
    /// The constructor of the value that breaks it.
    pub constructor: Constructor,
    steps: SmallVec<[usize; 4]>,
}

impl Violation {
    /// The path of the value that breaks the rule, in the input that gave this violation.
    /// It is empty for the whole input.
    pub fn path(&self, ty: &Type, bytes: &[u8]) -> String {
        View { ty, bytes }.path(&self.steps)
    }

    /// The index of each part on the way to the value that breaks the rule.
    pub fn steps(&self) -> &[usize] {
        &self.steps
    }

    /// The whole input that gave this violation, and each part of it down to the offending value.
    pub fn enclosing<'a>(&self, ty: &'a Type, bytes: &'a [u8]) -> Vec<(&'a Type, &'a [u8])> {
        let views =
            (0..=self.steps.len()).map(|depth| View { ty, bytes }.descend(&self.steps[..depth]));
        views.map(|view| (view.ty, view.bytes)).collect()
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Limits {
    Enforced,
    Ignored,
}

#[inline]
pub(crate) fn validate(ty: &Type, bytes: &[u8], limits: Limits) -> Result<(), Violation> {
    if ty.fixed_size() == Some(bytes.len()) && ty.nested_rules().is_empty() {
        return Ok(());
    }
    check(View { ty, bytes }, limits)
}

/// As a field or an element, where its parent gives it the right size.
fn takes_any_bytes(ty: &Type) -> bool {
    ty.fixed_size().is_some() && ty.nested_rules().is_empty()
}

fn check(view: View, limits: Limits) -> Result<(), Violation> {
    check_own(view, limits).map_err(|(rule, offset)| Violation {
        rule,
        offset,
        constructor: view.ty.constructor(),
        steps: SmallVec::new(),
    })?;
    if let Kind::Vector { element, .. } | Kind::List { element, .. } = view.ty.kind()
        && takes_any_bytes(element)
    {
        return Ok(());
    }
    let is_unbreakable = |index: &usize| match view.ty.kind() {
        Kind::Container(container) => takes_any_bytes(&container.fields[*index].ty),
        _ => false,
    };
    for index in (0..view.part_count()).filter(|index| !is_unbreakable(index)) {
        let (ty, span) = view.locate(index);
        if let Err(mut violation) = validate(ty, &view.bytes[span.clone()], limits) {
            violation.offset += span.start;
            violation.steps.insert(0, index);
            return Err(violation);
        }
    }
    Ok(())
}

pub(crate) type Checked = Result<(), (Rule, usize)>;

fn require(holds: bool, rule: Rule, offset: usize) -> Checked {
    if holds { Ok(()) } else { Err((rule, offset)) }
}

pub(crate) fn check_own(view: View, limits: Limits) -> Checked {
    let View { ty, bytes } = view;
    let limit = || ty.limit().filter(|_| limits == Limits::Enforced).unwrap_or(u64::MAX);
    if let Some(size) = ty.fixed_size() {
        require(bytes.len() >= size, Rule::TooShort, bytes.len())?;
        require(bytes.len() == size, Rule::TrailingBytes, size)?;
    }
    match ty.kind() {
        Kind::Boolean => require(bytes[0] < 2, Rule::BooleanRange, 0),
        Kind::BitVector { length } if length % 8 != 0 => {
            require(bytes[length / 8] >> (length % 8) == 0, Rule::BitvectorPadding, length / 8)
        }
        Kind::BitList { .. } => {
            let last = bytes.len().saturating_sub(1);
            require(bytes.iter().any(|byte| *byte != 0), Rule::BitlistNoDelimiter, last)?;
            require(bytes[last] != 0, Rule::BitlistTrailingZero, last)?;
            require(bit_count(bytes) as u64 <= limit(), Rule::BitlistLimit, last)
        }
        Kind::List { element, .. } => check_list(view, element, limit()),
        Kind::Vector { .. } | Kind::Container(_) if ty.fixed_size().is_none() => {
            require(bytes.len() >= ty.fixed_part(), Rule::TooShort, bytes.len())?;
            check_offsets(view, ty.fixed_part())
        }
        Kind::Union(union) => {
            require(!bytes.is_empty(), Rule::TooShort, 0)?;
            let option = union.option(bytes[0]).ok_or((Rule::UnionSelector, 0))?;
            require(option.is_some() || bytes.len() == 1, Rule::UnionNonePayload, 1)
        }
        _ => Ok(()),
    }
}

fn check_list(view: View, element: &Type, limit: u64) -> Checked {
    let bytes = view.bytes;
    let within_limit = |count: usize, size: usize| {
        require(count as u64 <= limit, Rule::ListLimit, (limit as usize).saturating_mul(size))
    };
    if let Some(size) = element.fixed_size() {
        let rest = bytes.len() % size;
        require(rest == 0, Rule::PartialElement, bytes.len() - rest)?;
        return within_limit(bytes.len() / size, size);
    }
    if bytes.is_empty() {
        return Ok(());
    }
    require(bytes.len() >= OFFSET_SIZE, Rule::TooShort, bytes.len())?;
    let first = offset_at(bytes, 0);
    require(first != 0, Rule::OffsetZero, 0)?;
    require(first.is_multiple_of(OFFSET_SIZE), Rule::OffsetUnaligned, 0)?;
    require(first <= bytes.len(), Rule::OffsetPastEnd, 0)?;
    within_limit(first / OFFSET_SIZE, OFFSET_SIZE)?;
    check_offsets(view, first)
}

fn check_offsets(view: View, fixed_part: usize) -> Checked {
    let mut previous = None;
    for (_, at) in view.offsets() {
        let offset = offset_at(view.bytes, at);
        require(offset <= view.bytes.len(), Rule::OffsetPastEnd, at)?;
        match previous {
            Some(previous) => require(offset >= previous, Rule::OffsetOrder, at)?,
            None => {
                require(offset >= fixed_part, Rule::OffsetIntoFixed, at)?;
                require(offset == fixed_part, Rule::OffsetGap, at)?;
            }
        }
        previous = Some(offset);
    }
    Ok(())
}

impl<'a> View<'a> {
    /// Validates `bytes`, without allocating.
    #[inline]
    pub fn new(ty: &'a Type, bytes: &'a [u8]) -> Result<Self, Violation> {
        validate(ty, bytes, Limits::Enforced).map(|()| Self { ty, bytes })
    }
}
