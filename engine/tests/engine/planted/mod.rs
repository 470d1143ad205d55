//! A codec of our own for tests, into which the faults of real libraries can be planted. It is
//! written apart from the reference, as a library would be: with a tree of values.

#![allow(dead_code)]

mod coding;
mod habits;
mod hashing;
mod json;
mod paths;
mod reading;
mod trees;

use std::collections::BTreeMap;
use std::sync::Arc;

use coding::{Failure, Node};
use sszdiff_codecs::Operation::{self, *};
use sszdiff_codecs::{
    Answers, Case, Codec, CodecError, CodecInfo, Limits, Only, Operations, Session, Status,
};
use sszdiff_corpus_generator::{Inputs, Mix};
use sszdiff_engine::Campaign;
use sszdiff_reporter::{KnownList, ReportFolder, RunRecord};
use sszdiff_schema::{Catalogue, Kind, NamedType, Preset, Type};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fault {
    GapAllowed,
    OffsetIntoFixedAllowed,
    ZeroOffsetIsEmpty,
    OffsetSlicedUnchecked,
    AllocationFromOffset,
    ZeroAfterDelimiterAccepted,
    MissingDelimiterAccepted,
    BitlistSizeOneShort,
    PaddingUnchecked,
    FullByteTakenForPadding,
    AnyByteIsBoolean,
    ListLimitIgnored,
    BitlistLimitInBytes,
    ConstructorOutgrowsLimit,
    BytesAfterNoneIgnored,
    TrailingBytesIgnored,
    ShortInputSlicedUnchecked,
    PartialChunkDropped,
    ZeroChunksTrimmed,
    ByteListChunkLimit,
    DefaultVectorRoot,
    ReaderPanics,
    OldDataKept,
    BitvectorSizeRoundedDown,
    SiblingsOfOneDepthOnly,
    OverflowOnLongList,
    ForgedLeafAccepted,
    EditLeaksIntoClone,
    FalseLeafAmongRelated,
    AccessorStopsShort,
    JsonNumberRounded,
    JsonNumberTailIgnored,
    JsonVectorLengthUnchecked,
    EqualityIgnoresLength,
    IndexIgnoresPacking,
    BoundLacksDelimiter,
    PartialTreeMisreadsChunk,
    DescriptorPaddedWithOnes,
    IteratorStartsAtChunk,
    SliceKeepsRestOfChunk,
    AppendOutgrowsLimit,
    /// Offsets count from the start of a used buffer, not of the value.
    OffsetsFromBufferStart,
    // The rest are planted in one part of one named type.
    LeftOutOfRoot,
    ShortOffsets,
    LimitOneShort,
    LimitOneLong,
    NarrowInteger,
    EqualNeighboursMerged,
    InfinityRefused,
    BlobTransactionRefused,
    /// A container's last two fields change places in its root.
    LastFieldsSwapped,
    /// A list's tree is as deep as twice its limit calls for.
    TreeOneDeeper,
    /// A list's decoder drops the elements that have no bytes.
    EmptyElementDropped,
    JsonRefusesZero,
    JsonRefusesTrue,
    // These are a client's habits, and hold wherever it has such a part.
    /// A signature or a key must be the point at infinity.
    PointsParsed,
    /// No `Uint64` may be 0.
    ZeroRefused,
    /// Keys and signatures must be valid points, except in deposits.
    PointsChecked,
    /// A `msg_type` is 0, 1 or 7.
    FewMessageTypes,
    SoftLimitsEnforced,
}

use Fault::*;

/// In the order of their numbers in `docs/detection.md`, each with whether it needs a malformed input.
pub const FAULTS: [(Fault, bool); 41] = [
    (GapAllowed, true),
    (OffsetIntoFixedAllowed, true),
    (ZeroOffsetIsEmpty, true),
    (OffsetSlicedUnchecked, true),
    (AllocationFromOffset, true),
    (ZeroAfterDelimiterAccepted, true),
    (MissingDelimiterAccepted, true),
    (BitlistSizeOneShort, false),
    (PaddingUnchecked, true),
    (FullByteTakenForPadding, false),
    (AnyByteIsBoolean, true),
    (ListLimitIgnored, true),
    (BitlistLimitInBytes, true),
    (ConstructorOutgrowsLimit, true),
    (BytesAfterNoneIgnored, true),
    (TrailingBytesIgnored, true),
    (ShortInputSlicedUnchecked, true),
    (PartialChunkDropped, false),
    (ZeroChunksTrimmed, false),
    (ByteListChunkLimit, false),
    (DefaultVectorRoot, false),
    (ReaderPanics, true),
    (OldDataKept, false),
    (BitvectorSizeRoundedDown, false),
    (SiblingsOfOneDepthOnly, false),
    (OverflowOnLongList, false),
    (ForgedLeafAccepted, false),
    (EditLeaksIntoClone, false),
    (FalseLeafAmongRelated, false),
    (AccessorStopsShort, false),
    (JsonNumberRounded, false),
    (JsonNumberTailIgnored, false),
    (JsonVectorLengthUnchecked, false),
    (EqualityIgnoresLength, false),
    (IndexIgnoresPacking, false),
    (BoundLacksDelimiter, false),
    (PartialTreeMisreadsChunk, false),
    (DescriptorPaddedWithOnes, false),
    (IteratorStartsAtChunk, false),
    (SliceKeepsRestOfChunk, false),
    (AppendOutgrowsLimit, false),
];

/// Faults of one client's definition, each with a type of the catalogue and a path in it. They
/// follow [`FAULTS`] in `docs/detection.md`.
pub const FAULTS_IN_DEFINITIONS: [(Fault, &str, &str); 8] = [
    (LeftOutOfRoot, "fulu.BeaconState", "proposer_lookahead"),
    (ShortOffsets, "fulu.ExecutionPayload", ""),
    (LimitOneShort, "electra.AttesterSlashing", "attestation_2.attesting_indices"),
    (LimitOneLong, "deneb.SignedBeaconBlock", "message.body.blob_kzg_commitments"),
    (NarrowInteger, "electra.BeaconState", "latest_execution_payload_header.gas_used"),
    (EqualNeighboursMerged, "deneb.BeaconBlockBody", "blob_kzg_commitments"),
    (InfinityRefused, "altair.BeaconBlock", "body.sync_aggregate.sync_committee_signature"),
    (BlobTransactionRefused, "deneb.ExecutionPayload", "transactions.0"),
];

/// One part of one named type.
#[derive(Clone, Debug)]
pub struct Target {
    pub name: String,
    /// A field's or an element's index, [`LAST`], or a union's selector.
    pub steps: Vec<usize>,
}

pub const LAST: usize = usize::MAX;

impl Target {
    /// `path` has fields' names and elements' indices between dots.
    pub fn new(name: &str, path: &str) -> Self {
        let mut ty = types(name).remove(0).ty;
        let step = |word: &str| {
            let index = match ty.kind() {
                Kind::Container(it) => it.fields.iter().position(|field| field.name == word),
                _ => word.parse().ok(),
            };
            ty = coding::part_type(&ty, index.unwrap()).clone();
            index.unwrap()
        };
        Self { name: name.into(), steps: path.split_terminator('.').map(step).collect() }
    }
}

/// A client with a fault in one definition. It has every type, and answers only for that one.
pub fn planted_at(fault: Fault, target: Target) -> Arc<dyn Codec> {
    planted_behind(&[], fault, target)
}

/// The same, in a client that refuses some valid values.
pub fn planted_behind(habits: &[Fault], fault: Fault, target: Target) -> Arc<dyn Codec> {
    planted_client(&[Unmarshal, Root], &[habits, &[fault]].concat(), target, Only::default())
}

/// The same, with any operations and a manifest's `[only]`.
pub fn planted_client(
    operations: &[Operation],
    faults: &[Fault],
    target: Target,
    only: Only,
) -> Arc<dyn Codec> {
    let mut info = CodecInfo::new("planted", "1");
    info.has_own_definitions = true;
    info.only = only;
    Arc::new(Planted {
        info,
        faults: faults.into(),
        place: Place::Anywhere,
        target: Some(target),
        operations: Operations::of(operations),
    })
}

/// Where in a value a fault acts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Place {
    TopLevel,
    Nested,
    Anywhere,
}

#[derive(Clone)]
pub struct Planted {
    info: CodecInfo,
    faults: Vec<Fault>,
    place: Place,
    target: Option<Target>,
    operations: Operations,
}

impl Fault {
    /// A verifier, a descriptor and a clone know nothing of depth. A wrong answer about equality
    /// or paths that shows only within another value is blamed on that value, whose kinds are several.
    pub fn places(self) -> &'static [Place] {
        match self {
            SiblingsOfOneDepthOnly
            | ForgedLeafAccepted
            | FalseLeafAmongRelated
            | EditLeaksIntoClone
            | EqualityIgnoresLength
            | IndexIgnoresPacking
            | BoundLacksDelimiter
            | PartialTreeMisreadsChunk
            | DescriptorPaddedWithOnes => &[Place::Anywhere],
            _ => &[Place::TopLevel, Place::Nested],
        }
    }

    /// The operation that shows it.
    pub fn operation(self) -> Operation {
        match self {
            BitlistSizeOneShort => Size,
            ConstructorOutgrowsLimit | BitvectorSizeRoundedDown => Marshal,
            PartialChunkDropped | ZeroChunksTrimmed | ByteListChunkLimit => Root,
            DefaultVectorRoot => DefaultRoot,
            ReaderPanics => UnmarshalStream,
            OldDataKept => UnmarshalReuse,
            SiblingsOfOneDepthOnly | FalseLeafAmongRelated => VerifyMulti,
            ForgedLeafAccepted => Verify,
            EditLeaksIntoClone => Edit,
            AccessorStopsShort => Read,
            JsonNumberRounded => ToJson,
            JsonNumberTailIgnored | JsonVectorLengthUnchecked => FromJson,
            EqualityIgnoresLength => Equals,
            IndexIgnoresPacking => PathIndex,
            BoundLacksDelimiter => SizeBounds,
            PartialTreeMisreadsChunk => PartialTree,
            DescriptorPaddedWithOnes => ProveCompact,
            IteratorStartsAtChunk | SliceKeepsRestOfChunk | AppendOutgrowsLimit => EditAndRead,
            _ => Unmarshal,
        }
    }
}

pub fn planted(faults: &[Fault], place: Place) -> Arc<dyn Codec> {
    let all = [
        Unmarshal,
        Root,
        Marshal,
        Size,
        BuiltRoot,
        DefaultRoot,
        MarshalAppend,
        UnmarshalStream,
        UnmarshalReuse,
        Verify,
        VerifyMulti,
        Edit,
        Read,
        ToJson,
        FromJson,
        Equals,
        PathIndex,
        SizeBounds,
        PartialTree,
        ProveCompact,
        EditAndRead,
    ];
    planted_offering(&all, faults, place)
}

pub fn planted_offering(
    operations: &[Operation],
    faults: &[Fault],
    place: Place,
) -> Arc<dyn Codec> {
    Arc::new(Planted {
        info: CodecInfo::new("planted", "1"),
        faults: faults.into(),
        place,
        target: None,
        operations: Operations::of(operations),
    })
}

/// The library at one depth of a value.
#[derive(Clone, Copy)]
struct Library<'a> {
    planted: &'a Planted,
    depth: usize,
    /// Whether every step so far has been the target's.
    is_on_the_way: bool,
    operation: Operation,
}

impl Library<'_> {
    fn has(self, fault: Fault) -> bool {
        let is_there = |target: &Target| self.is_on_the_way && self.depth == target.steps.len();
        self.planted.faults.contains(&fault)
            && self.planted.target.as_ref().is_none_or(is_there)
            && self.planted.place != if self.depth == 0 { Place::Nested } else { Place::TopLevel }
    }

    fn inner(self) -> Self {
        Self { depth: self.depth + 1, ..self }
    }

    /// As [`inner`](Self::inner), for part `index` of `count`.
    fn part(self, index: usize, count: usize) -> Self {
        let step = self.planted.target.as_ref().and_then(|target| target.steps.get(self.depth));
        let is_taken =
            step.is_some_and(|step| *step == index || *step == LAST && index + 1 == count);
        Self { is_on_the_way: self.is_on_the_way && is_taken, ..self.inner() }
    }

    fn perform(self, ty: &Type, case: &Case) -> Result<Vec<u8>, Failure> {
        let decoded = || self.held(ty, self.decode(ty, case.bytes)?);
        let built = || self.held(ty, self.build(ty, &mut &case.plain[..])?);
        let request = || serde_json::from_slice::<serde_json::Value>(case.extra).unwrap();
        let reused = || {
            Ok(self.decode_into(
                self.decode(ty, case.extra)
                    .and_then(|old| self.held(ty, old))
                    .unwrap_or(Node::Parts(vec![])),
                ty,
                decoded()?,
            ))
        };
        Ok(match self.operation {
            Unmarshal | UnmarshalStream => self.encode(ty, &decoded()?),
            UnmarshalReuse => self.encode(ty, &reused()?),
            Marshal | MarshalAppend => self.encode(ty, &built()?),
            Size => (self.size(ty, &built()?) as u64).to_le_bytes().into(),
            Root => self.root(ty, &decoded()?).into(),
            BuiltRoot | DefaultRoot => self.root(ty, &built()?).into(),
            Verify | VerifyMulti => self.verify(&request())?,
            Edit | EditAndRead => self.edit(ty, decoded()?, &request())?,
            Read => self.plain(ty, &decoded()?),
            ToJson => self.write_json(ty, &decoded()?).to_string().into(),
            FromJson => {
                let json = serde_json::from_str(request()["json"].as_str().unwrap()).unwrap();
                self.encode(ty, &self.read_json(ty, &json)?)
            }
            Equals => {
                let other = self.build(ty, &mut &trees::bytes(&request()["plain"])[..])?;
                vec![u8::from(self.equals(ty, &decoded()?, &other))]
            }
            PathIndex => self.index(ty, &request()).to_string().into(),
            SizeBounds => self.bounds(ty).map(u64::to_le_bytes).concat(),
            PartialTree => self.partial_tree(ty, &decoded()?, &request()),
            ProveCompact => self.prove_compact(ty, case.bytes, &request()),
            _ => return Err((Status::Unsupported, "")),
        })
    }
}

impl Codec for Planted {
    fn info(&self) -> &CodecInfo {
        &self.info
    }

    fn session(&self, _: Limits) -> Result<Box<dyn Session>, CodecError> {
        Ok(Box::new(PlantedSession(self.clone(), BTreeMap::new())))
    }
}

struct PlantedSession(Planted, BTreeMap<u32, NamedType>);

impl Session for PlantedSession {
    fn bind(&mut self, id: u32, ty: &NamedType) -> Result<Operations, CodecError> {
        self.1.insert(id, ty.clone());
        Ok(self.0.operations)
    }

    fn run(&mut self, cases: &[Case], answers: &mut Answers) -> Result<(), CodecError> {
        for case in cases {
            let named = &self.1[&case.type_id];
            let is_answered = self.0.target.as_ref().is_none_or(|it| it.name == named.name);
            for operation in case.operations.iter() {
                let library =
                    Library { planted: &self.0, depth: 0, is_on_the_way: true, operation };
                let unsupported = Err((Status::Unsupported, ""));
                match if is_answered { library.perform(&named.ty, case) } else { unsupported } {
                    Ok(payload) => answers.push(Status::Ok, &payload),
                    Err((status, text)) => answers.push(status, text.as_bytes()),
                }
            }
        }
        Ok(())
    }
}

pub fn types(patterns: &str) -> Vec<NamedType> {
    Catalogue::new(Preset::mainnet()).select(patterns).unwrap()
}

pub fn campaign(
    codecs: Vec<Arc<dyn Codec>>,
    patterns: &str,
    seed: u64,
    iterations: u64,
) -> Campaign {
    let mut campaign =
        Campaign::new(Inputs::new(seed, types(patterns), Mix::default(), 512).unwrap(), codecs);
    campaign.iterations = Some(iterations);
    campaign
}

/// Writes no issue folder, and so shrinks nothing.
pub fn run_counting(campaign: &Campaign) -> RunRecord {
    run_writing(campaign, 0).0
}

pub fn run(campaign: &Campaign) -> (RunRecord, tempfile::TempDir) {
    run_writing(campaign, 100)
}

fn run_writing(campaign: &Campaign, max_issues: usize) -> (RunRecord, tempfile::TempDir) {
    let dir = tempfile::tempdir().unwrap();
    let folder = ReportFolder::open(dir.path(), KnownList::default(), max_issues).unwrap();
    let run = campaign
        .run(&folder, folder.begin_run(BTreeMap::new(), Default::default()).unwrap(), |_| ())
        .unwrap();
    (run, dir)
}
