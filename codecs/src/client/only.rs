//! A manifest's `[only]`: the fields in which a client holds only BLS points, or only some numbers.

use std::collections::BTreeMap;
use std::fmt;

use sszdiff_schema::{Container, Field, Kind, Preset, Type, did_you_mean};
use wildmatch::WildMatch;

use super::{Manifest, Text, split_name};
use crate::CodecError;

const ANYONES_DEPOSIT: &str =
    "anyone can make a deposit with any key and signature, and a block that has it is valid";
const ANYONES_REQUEST: &str =
    "anyone can send such a request from the execution layer, and a block that has it is valid";

/// What a valid chain can fill with any bytes, and why.
const UNRESTRICTED: [(&str, &str); 9] = [
    ("DepositData.*", ANYONES_DEPOSIT),
    ("DepositMessage.*", ANYONES_DEPOSIT),
    ("DepositRequest.*", ANYONES_DEPOSIT),
    ("BuilderDepositRequest.*", ANYONES_DEPOSIT),
    ("PendingDeposit.*", "a state holds a deposit before its signature is checked"),
    ("WithdrawalRequest.*", ANYONES_REQUEST),
    ("ConsolidationRequest.*", ANYONES_REQUEST),
    ("BuilderExitRequest.*", ANYONES_REQUEST),
    (
        "ExecutionPayloadBid.blob_kzg_commitments",
        "a block is valid whatever its bid commits to, since only their number is checked",
    ),
];

/// Where a valid chain has the point at infinity: for a sync committee in which no one took part,
/// for a proposer's own bid, and for a blob of zeros.
const WITH_INFINITY: [&str; 4] = [
    "SyncAggregate.sync_committee_signature",
    "SignedExecutionPayloadBid.signature",
    "*kzg_commitment*",
    "*kzg_proof*",
];

/// What a restricted field holds, or each element of one that is a vector or a list.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq)]
pub enum Allowed {
    /// Compressed points of G1 or G2.
    Points {
        /// Whether the point at infinity is one of them.
        with_infinity: bool,
    },
    /// At least one, in ascending order.
    Numbers(Vec<u64>),
}

impl Allowed {
    /// Whether a field of this type can hold all of it.
    pub fn fits(&self, field: &Type) -> bool {
        let fits_alone = |ty: &Type| match (self, ty.kind()) {
            (Self::Points { .. }, _) => ty.is_point_sized(),
            (Self::Numbers(numbers), Kind::Uint { bytes }) => {
                numbers.iter().all(|number| number.checked_shr(8 * *bytes as u32).unwrap_or(0) == 0)
            }
            (Self::Numbers(_), _) => false,
        };
        fits_alone(field)
            || matches!(field.kind(), Kind::Vector { element, .. } | Kind::List { element, .. }
                if fits_alone(element))
    }

    fn read(value: &toml::Value) -> Option<Self> {
        if value.as_str() == Some("points") {
            return Some(Self::Points { with_infinity: false });
        }
        let numbers = value.as_array()?.iter().map(|it| u64::try_from(it.as_integer()?).ok());
        let mut numbers: Vec<_> = numbers.collect::<Option<_>>()?;
        numbers.sort_unstable();
        numbers.dedup();
        (!numbers.is_empty()).then_some(Self::Numbers(numbers))
    }
}

impl fmt::Display for Allowed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Points { .. } => f.write_str("points"),
            Self::Numbers(numbers) => {
                f.write_str(&Vec::from_iter(numbers.iter().map(u64::to_string)).join(", "))
            }
        }
    }
}

/// The lines of `[only]`, the most exact key first.
#[doc(hidden)]
#[derive(Clone, Debug, Default)]
pub struct Only(Vec<(String, Allowed)>);

impl Only {
    /// A key is `Container.field` or `fork.Container.field`, with `*` as a glob.
    pub fn new(mut lines: Vec<(String, Allowed)>) -> Self {
        lines.sort_by_key(|(key, _)| (is_glob(key), std::cmp::Reverse(key.len())));
        Self(lines)
    }

    /// Whether no field is restricted.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// `None` for a field that must take every value of its type.
    pub fn allowed_in(&self, container: &Container, field: &Field) -> Option<Allowed> {
        let mut lines = self.0.iter();
        let (_, allowed) =
            lines.find(|(key, allowed)| allowed.fits(&field.ty) && names(key, container, field))?;
        must_take_any_bytes(container, field).is_none().then(|| match allowed {
            Allowed::Points { .. } => Allowed::Points {
                with_infinity: WITH_INFINITY.iter().any(|key| names(key, container, field)),
            },
            Allowed::Numbers(_) => allowed.clone(),
        })
    }
}

/// Why no manifest may restrict this field, if none may.
#[doc(hidden)]
pub fn must_take_any_bytes(container: &Container, field: &Field) -> Option<&'static str> {
    UNRESTRICTED.iter().find(|(key, _)| names(key, container, field)).map(|(_, reason)| *reason)
}

fn is_glob(key: &str) -> bool {
    key.contains(['*', '?'])
}

/// The field's keys, with its container's prefix and without.
fn keys_of(container: &Container, field: &Field) -> [String; 2] {
    [&container.name, split_name(&container.name).1].map(|name| format!("{name}.{}", field.name))
}

fn names(key: &str, container: &Container, field: &Field) -> bool {
    let glob = WildMatch::new(key);
    keys_of(container, field).iter().any(|own| glob.matches(own))
}

/// Adds each container within `ty`, by name. Containers of one structure can have several names.
fn add_containers<'a>(ty: &'a Type, found: &mut BTreeMap<&'a str, &'a Container>) {
    if let Kind::Container(container) = ty.kind()
        && found.insert(&container.name, container).is_some()
    {
        return;
    }
    ty.kind().parts().for_each(|part| add_containers(part, found));
}

impl Manifest {
    /// For a manifest that has been checked.
    pub fn restrictions(&self) -> Only {
        let line = |(key, value): (&Text, &toml::Spanned<toml::Value>)| {
            Some((key.get_ref().clone(), Allowed::read(value.get_ref())?))
        };
        Only::new(self.only.iter().filter_map(line).collect())
    }

    /// Each line must restrict at least one field of the types that the manifest looks for.
    pub(super) fn check_only(&self) -> Result<(), CodecError> {
        if self.only.is_empty() {
            return Ok(());
        }
        let wanted = self.wanted_types(&self.catalogue(Preset::mainnet())?)?;
        let mut containers = BTreeMap::new();
        wanted.iter().for_each(|named| add_containers(&named.ty, &mut containers));
        let fields =
            containers.values().flat_map(|it| it.fields.iter().map(move |field| (*it, field)));
        let fields = Vec::from_iter(fields);
        for (key, value) in &self.only {
            let usage =
                r#"a field holds only "points", or only the numbers of a list such as [0, 1]"#;
            let allowed = Allowed::read(value.get_ref()).ok_or_else(|| {
                let hint = if value.get_ref().is_table() {
                    "; put a key with a dot in quotes"
                } else {
                    ""
                };
                self.error(key, format!("{usage}{hint}"))
            })?;
            check_line(key.get_ref(), &allowed, &fields).map_err(|cause| self.error(key, cause))?;
        }
        Ok(())
    }
}

fn check_line(key: &str, allowed: &Allowed, fields: &[(&Container, &Field)]) -> Result<(), String> {
    let named = Vec::from_iter(fields.iter().filter(|(holder, field)| names(key, holder, field)));
    let Some((_, first)) = named.first() else {
        let hint = did_you_mean(key, fields.iter().flat_map(|(holder, it)| keys_of(holder, it)));
        return Err(format!("the catalogue has no field {key:?}{hint}"));
    };
    let fitting = named.iter().filter(|(_, field)| allowed.fits(&field.ty));
    let reasons: Option<Vec<_>> =
        fitting.map(|(holder, it)| must_take_any_bytes(holder, it)).collect();
    match (reasons.as_deref(), allowed) {
        (None, _) => Ok(()),
        (Some([reason, ..]), _) => Err(format!("{key:?} must take any bytes: {reason}")),
        (Some([]), Allowed::Points { .. }) => {
            Err(format!("{key:?} is a {}, and a point has 48 or 96 bytes", first.ty))
        }
        (Some([]), Allowed::Numbers(_)) => {
            Err(format!("{key:?} is a {}, which cannot hold the numbers {allowed}", first.ty))
        }
    }
}
