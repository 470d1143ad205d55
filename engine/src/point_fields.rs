//! Finding the fields in which a client parses BLS points as it decodes.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use sszdiff_codecs::{Allowed, Codec, Limits, Status, must_take_any_bytes};
use sszdiff_corpus_generator::Filler;
use sszdiff_schema::{Container, Field, NamedType};

use crate::ask::{Asker, TypeId};
use crate::error::Error;
use crate::restriction::Restriction;

const POINTS: Allowed = Allowed::Points { with_infinity: false };
/// Bytes that all have this value lack the flag of a compressed point, and are not zero either.
const NO_POINT: u8 = 0x11;
/// A larger type is only tried for the fields that no smaller one has.
const MAX_SMALL_BYTES: usize = 64 << 10;

/// The keys for `[only]` of the fields where the codec refuses other bytes and accepts a point. A key
/// has its fork only if the same field takes other bytes in another fork.
#[doc(hidden)]
pub fn fields_that_take_only_points(
    codec: &Arc<dyn Codec>,
    types: &[NamedType],
) -> Result<Vec<String>, Error> {
    let mut asker = Asker::new(std::slice::from_ref(codec), Limits::default())?;
    let mut types = Vec::from_iter(types);
    types.sort_by_key(|named| named.ty.min_size());
    // By `fork.Container.field`.
    let mut takes_only_points = BTreeMap::new();
    for named in types {
        try_type(&mut asker, named, &mut takes_only_points)?;
    }
    let bare = |key: &str| {
        key.splitn(3, '.').skip(key.matches('.').count() - 1).collect::<Vec<_>>().join(".")
    };
    let lenient = takes_only_points.iter().filter(|it| !it.1).map(|it| bare(it.0));
    let lenient = BTreeSet::from_iter(lenient);
    let strict = takes_only_points.iter().filter(|it| *it.1).map(|it| it.0);
    let keys = strict.map(|key| if lenient.contains(&bare(key)) { key.clone() } else { bare(key) });
    Ok(BTreeSet::from_iter(keys).into_iter().collect())
}

/// The fields of `named` that could hold points and that `is_wanted` takes.
fn point_fields(
    named: &NamedType,
    is_wanted: impl Fn(&Container, &Field) -> bool,
) -> Option<Restriction> {
    Restriction::by(&named.ty, &|container, field| {
        (POINTS.fits(&field.ty) && is_wanted(container, field)).then_some(POINTS)
    })
}

/// Enters what one type shows of the fields in it. A client may read a container otherwise within
/// another, so a field that has taken other bytes before is tried again.
fn try_type(
    asker: &mut Asker,
    named: &NamedType,
    takes_only_points: &mut BTreeMap<String, bool>,
) -> Result<(), Error> {
    let is_small = named.ty.min_size() <= MAX_SMALL_BYTES;
    let key_of =
        |container: &Container, field: &Field| format!("{}.{}", container.name, field.name);
    let open = point_fields(named, |container, field| {
        let before = takes_only_points.get(&key_of(container, field));
        must_take_any_bytes(container, field).is_none()
            && before.is_none_or(|only| !only && is_small)
    });
    let (Some(open), Some(all)) = (open, point_fields(named, |_, _| true)) else { return Ok(()) };
    let id = asker.types.id(named);
    let spoiled = |fields: &Restriction, value: &[u8]| {
        let mut value = value.to_vec();
        fields.for_each_leaf(&mut value, &mut |_, point| point.fill(NO_POINT));
        value
    };
    // The client may refuse other contents too, such as a zero.
    for filler in Filler::without_points().take(if is_small { usize::MAX } else { 1 }) {
        let value = all.fitted(filler.value_with_elements(&named.ty));
        let takes_all = accepts(asker, id, &spoiled(&open, &value))?;
        if !takes_all && !accepts(asker, id, &value)? {
            continue;
        }
        for key in open.fields().into_keys() {
            let field = point_fields(named, |container, field| key_of(container, field) == key);
            let field = field.expect("the key is that of a field");
            let takes_any = takes_all || accepts(asker, id, &spoiled(&field, &value))?;
            takes_only_points.insert(key, !takes_any);
        }
        break;
    }
    Ok(())
}

fn accepts(asker: &mut Asker, id: TypeId, value: &[u8]) -> Result<bool, Error> {
    Ok(asker.status_of(0, id, value)? == Status::Ok)
}
