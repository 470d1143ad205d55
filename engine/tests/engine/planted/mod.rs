//! A codec of our own for tests, into which the faults of real libraries can be planted. It is
//! written apart from the reference, as a library would be: with a tree of values.

#![allow(dead_code)]

mod coding;
mod hashing;
mod trees;

use std::collections::BTreeMap;
use std::sync::Arc;

use coding::{Failure, Node};
use sszdiff_codecs::Operation::{self, *};
use sszdiff_codecs::{
    Answers, Case, Codec, CodecError, CodecInfo, Limits, Operations, Session, Status,
};
use sszdiff_corpus_generator::{Inputs, Mix};
use sszdiff_engine::Campaign;
use sszdiff_reporter::{KnownList, ReportFolder, RunRecord};
use sszdiff_schema::{Catalogue, NamedType, Preset, Type};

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
    /// Offsets count from the start of a used buffer, not of the value.
    OffsetsFromBufferStart,
}

use Fault::*;

/// In the order of their numbers in `docs/detection.md`, each with whether it needs a malformed input.
pub const FAULTS: [(Fault, bool); 29] = [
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
];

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
    operations: Operations,
}

impl Fault {
    /// A verifier and a clone know nothing of depth.
    pub fn places(self) -> &'static [Place] {
        match self {
            SiblingsOfOneDepthOnly
            | ForgedLeafAccepted
            | FalseLeafAmongRelated
            | EditLeaksIntoClone => &[Place::Anywhere],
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
        operations: Operations::of(operations),
    })
}

/// The library at one depth of a value.
#[derive(Clone, Copy)]
struct Library<'a> {
    planted: &'a Planted,
    depth: usize,
    operation: Operation,
}

impl Library<'_> {
    fn has(self, fault: Fault) -> bool {
        self.planted.faults.contains(&fault)
            && self.planted.place != if self.depth == 0 { Place::Nested } else { Place::TopLevel }
    }

    fn inner(self) -> Self {
        Self { depth: self.depth + 1, ..self }
    }

    fn perform(self, ty: &Type, case: &Case) -> Result<Vec<u8>, Failure> {
        let decoded = || self.decode(ty, case.bytes);
        let built = || self.build(ty, &mut &case.plain[..]);
        let reused = || {
            Ok(self.decode_into(
                self.decode(ty, case.extra).unwrap_or(Node::Parts(vec![])),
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
            Verify | VerifyMulti => self.verify(&serde_json::from_slice(case.extra).unwrap())?,
            Edit => self.edit(ty, decoded()?, &serde_json::from_slice(case.extra).unwrap())?,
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

struct PlantedSession(Planted, BTreeMap<u32, Type>);

impl Session for PlantedSession {
    fn bind(&mut self, id: u32, ty: &NamedType) -> Result<Operations, CodecError> {
        self.1.insert(id, ty.ty.clone());
        Ok(self.0.operations)
    }

    fn run(&mut self, cases: &[Case], answers: &mut Answers) -> Result<(), CodecError> {
        for case in cases {
            for operation in case.operations.iter() {
                match (Library { planted: &self.0, depth: 0, operation })
                    .perform(&self.1[&case.type_id], case)
                {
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
