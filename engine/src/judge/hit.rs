//! A wrong answer with its cause and its place: one hit of an issue.

use sszdiff_codecs::{Operation, Operations, Status};
use sszdiff_reference::View;
use sszdiff_reporter::{FieldPath, Finding, KnownList, Place, Sign, Signature};
use sszdiff_schema::{Constructor, Kind, Type};

use super::{Divergence, Judge};
use crate::check::TypeId;
use crate::operations::{Expected, PROBES, row};

#[derive(Clone, Debug)]
pub(crate) struct Hit {
    pub finding: Finding,
    pub place: Place,
    /// The wrong answer that the finding's input gets.
    pub divergence: Divergence,
    /// Its own cause, and then those that a less exact diagnosis gives it. Stored issues and known
    /// entries may have any of them.
    pub causes: Vec<String>,
    /// The wrong answers, for the input being judged, that it accounts for.
    pub accounts_for: Operations,
    /// Whether a known entry for any version of the library describes it.
    pub is_described: bool,
    /// Whether it shows only in a part that is tried alone, and not where the input has that part.
    pub is_elsewhere: bool,
    /// The way to the failing part from the outermost value that `place` has been told of.
    pub route: String,
}

impl Judge<'_> {
    /// A hit whose failing part is at `steps` in its input.
    pub(super) fn hit(
        &self,
        id: TypeId,
        bytes: &[u8],
        divergence: Divergence,
        steps: &[usize],
        causes: Vec<String>,
    ) -> Hit {
        let named = self.checker.types.named(id);
        let info = self.checker.lanes[self.lane].info();
        let violation = View::new(&named.ty, bytes).err();
        // All that encloses a violation is well formed, so even a malformed input can be walked.
        let view = View::assume_valid(&named.ty, bytes);
        let part = view.descend(steps);
        let mut place = Place::default();
        place.path = view.path(steps);
        place.shape = part.ty().shape();
        place.message = divergence.message();
        place.preset.clone_from(&info.preset);
        place.built_on = info.built_on;
        place.may_be_built_on = info.may_be_built_on;
        // The numbers in a refused proof or edit come from the request, and vary with it.
        let is_of_value =
            !PROBES.contains(divergence.operation) || divergence.operation == Operation::FromJson;
        if divergence.status == Status::Rejected && violation.is_none() && is_of_value {
            place.note_bound(&measures(part, bytes));
        }
        place.signs = match &violation {
            Some(violation) => vec![violation.rule.name().into()],
            None => sign_of(part).iter().map(Sign::to_string).collect(),
        };
        let finding = Finding {
            signature: Signature {
                codec: info.name.clone(),
                kind: divergence.kind(),
                operation: divergence.filed_as.name().into(),
                cause: causes[0].clone(),
            },
            codec_version: info.version.clone(),
            ty: named.clone(),
            input: bytes.into(),
            probe: None,
            expected: violation
                .map_or_else(|| divergence.describe_expected(), |it| format!("rejected: {it}")),
            actual: divergence.describe(),
            first_difference: divergence.first_difference(),
        };
        let mut hit = Hit {
            accounts_for: Operations::of(&[divergence.operation]),
            is_described: false,
            is_elsewhere: false,
            route: String::new(),
            finding,
            place,
            divergence,
            causes,
        };
        self.enclose(&mut hit, id, view, steps);
        hit
    }

    /// Moves a hit to an input that has the hit's own as its part at `steps`, and shows it too.
    pub(super) fn restate(
        &self,
        hit: &mut Hit,
        id: TypeId,
        bytes: &[u8],
        steps: &[usize],
        divergence: Divergence,
    ) {
        let outer = self.hit(id, bytes, divergence, steps, hit.causes.clone());
        let separator =
            if hit.place.path.starts_with('[') || hit.place.path.is_empty() { "" } else { "." };
        hit.place.path = format!("{}{separator}{}", outer.place.path, hit.place.path);
        hit.place.message = outer.place.message;
        hit.finding = outer.finding;
        hit.divergence = outer.divergence;
    }

    /// Tells a hit that what it knows of so far is the part at `steps` of `view`.
    pub(super) fn enclose(&self, hit: &mut Hit, id: TypeId, view: View, steps: &[usize]) {
        // A container that is made up to carry a part is no place in the user's type.
        let is_made_up = self.checker.types.is_wrapper(id);
        for (depth, step) in steps.iter().enumerate().skip(is_made_up.into()).rev() {
            let holder = view.descend(&steps[..depth]);
            let is_sequence = matches!(holder.ty().kind(), Kind::Vector { .. } | Kind::List { .. });
            let name = if is_sequence { "[]".into() } else { holder.step_name(*step) };
            hit.route.insert_str(0, &name);
            if let Kind::Container(container) = holder.ty().kind() {
                hit.place.fields.insert(0, FieldPath::new(&container.name, &hit.route[1..]));
                hit.place.types.insert(0, container.name.clone());
            }
        }
        let name = &self.checker.types.named(id).name;
        if !is_made_up && hit.place.types.first() != Some(name) {
            hit.place.types.insert(0, name.clone());
        }
    }
}

impl Hit {
    /// Whether it comes from reading a definition, and so from no call that could be repeated.
    pub fn is_of_definition(&self) -> bool {
        self.divergence.operation == Operation::Definition
    }

    /// Gives it the signature that the known entries' scopes call for.
    pub fn file(&mut self, known: &KnownList) {
        let Finding { signature, codec_version, .. } = &mut self.finding;
        signature.cause.clone_from(&self.causes[0]);
        (signature.cause, self.is_described) =
            known.filed_cause(signature, codec_version, &self.causes[1..], &self.place);
    }
}

/// The numbers of an input that a library may quote when it refuses `part`.
fn measures(part: View, input: &[u8]) -> Vec<u64> {
    let value = || part.bytes().iter().take(8).rfold(0, |high, low| high << 8 | u64::from(*low));
    let own = match part.ty().kind() {
        Kind::Container(_) | Kind::Union(_) => None,
        _ if part.ty().is_basic() => Some(value()),
        _ => Some(part.count() as u64),
    };
    [input.len() as u64, part.bytes().len() as u64].into_iter().chain(own).collect()
}

fn sign_of(part: View) -> Option<Sign> {
    match part.ty().kind() {
        Kind::Vector { element, .. } if element.is_basic() => {
            (!part.bytes().len().is_multiple_of(32)).then_some(Sign::PartialChunk)
        }
        Kind::Uint { .. } if part.bytes().iter().all(|byte| *byte == 0xff) => {
            Some(Sign::LargestInteger)
        }
        Kind::Uint { .. } => {
            let (seventh, higher) = part.bytes().get(6..)?.split_first()?;
            (*seventh >= 1 << 5 || higher.iter().any(|byte| *byte != 0))
                .then_some(Sign::UnsafeInteger)
        }
        Kind::List { element, .. } if matches!(element.kind(), Kind::Uint { bytes: 8 }) => {
            part.parts().find_map(sign_of).map(|_| Sign::UnsafeInteger)
        }
        Kind::Union(_) => {
            let option = part.parts().next()?;
            option.ty().fixed_size().is_none().then_some(Sign::VariableSizeOption)
        }
        _ => None,
    }
}

/// The causes of a failure at a site, the most exact first.
pub(super) fn causes_by_site(divergence: &Divergence) -> Option<Vec<String>> {
    let (cause, site) = divergence.cause_and_site()?;
    Some(if cause == site { vec![cause] } else { vec![cause, site] })
}

/// The causes of a wrong answer for a valid value. `blamed` are types that are at fault, the most
/// exactly placed first.
pub(super) fn causes_on_valid(divergence: &Divergence, blamed: &[&Type]) -> Vec<String> {
    if let Some(causes) = causes_by_site(divergence) {
        return causes;
    }
    let verb = match divergence.status {
        Status::Ok => "wrong",
        Status::Rejected => "rejects",
        _ => return vec!["on a valid input".into()],
    };
    let is_root = row(divergence.operation).expected == Expected::HashTreeRoot;
    let family =
        |ty: &Type| if is_root { ty.constructor() } else { encoding_family(ty.constructor()) };
    blamed.iter().map(|ty| format!("{verb} {}", family(ty))).collect()
}

/// Constructors that differ only in their roots are encoded and decoded by the same code.
pub(super) fn encoding_family(constructor: Constructor) -> Constructor {
    match constructor {
        Constructor::PackedVector => Constructor::Vector,
        Constructor::PackedList | Constructor::ProgressiveList => Constructor::List,
        Constructor::ProgressiveBitList => Constructor::BitList,
        Constructor::ProgressiveContainer => Constructor::Container,
        Constructor::CompatibleUnion => Constructor::Union,
        other => other,
    }
}
