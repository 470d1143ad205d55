//! The faults that can be planted, where each may act, and the operation that shows it.

use Fault::*;
use sszdiff_codecs::Operation::{self, *};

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

/// In the order of their numbers in the detection benchmark, each with whether it needs a malformed input.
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
/// follow [`FAULTS`] in the detection benchmark.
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

/// Where in a value a fault acts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Place {
    TopLevel,
    Nested,
    Anywhere,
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
