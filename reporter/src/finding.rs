use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use sszdiff_schema::NamedType;

/// The class of a fault. It starts the name of an issue's folder.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Kind {
    /// The library accepts invalid bytes, or rejects valid ones.
    UnmarshalDiff,
    /// It encodes a value otherwise than the spec.
    MarshalMismatch,
    /// It computes a wrong hash tree root.
    HtrMismatch,
    /// It reads or writes a stream wrongly.
    StreamMismatch,
    /// It makes or judges a Merkle proof wrongly.
    ProofMismatch,
    /// It panics.
    Panic,
    /// It takes its process down.
    Crash,
    /// It does not answer in time.
    Timeout,
    /// It takes far more memory than its input warrants.
    Memory,
    /// A client defines a type otherwise than the spec.
    DefinitionMismatch,
    /// It departs from the canonical JSON mapping.
    JsonMismatch,
    /// It reads, compares or sizes a value wrongly.
    AccessMismatch,
}

impl Kind {
    /// Each kind with the name of its counter.
    pub const COUNTERS: &[(Kind, &str)] = &[
        (Self::Panic, "panics"),
        (Self::MarshalMismatch, "marshal_mismatches"),
        (Self::HtrMismatch, "htr_mismatches"),
        (Self::StreamMismatch, "stream_mismatches"),
        (Self::UnmarshalDiff, "unmarshal_diffs"),
        (Self::ProofMismatch, "proof_mismatches"),
        (Self::Crash, "crashes"),
        (Self::Timeout, "timeouts"),
        (Self::Memory, "memory_faults"),
        (Self::DefinitionMismatch, "definition_mismatches"),
        (Self::JsonMismatch, "json_mismatches"),
        (Self::AccessMismatch, "access_mismatches"),
    ];

    /// The impact of most issues of this kind. An issue's cause or its known entry may give it another.
    pub fn impact(self) -> Impact {
        match self {
            Self::UnmarshalDiff
            | Self::MarshalMismatch
            | Self::HtrMismatch
            | Self::StreamMismatch
            | Self::DefinitionMismatch
            | Self::AccessMismatch
            | Self::ProofMismatch => Impact::Consensus,
            Self::JsonMismatch => Impact::Api,
            Self::Panic | Self::Crash | Self::Timeout | Self::Memory => Impact::Robustness,
        }
    }
}

/// What a fault can do, the worst first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Impact {
    /// The library disagrees on what is valid, on an encoding or on a root.
    Consensus,
    /// It panics, crashes, hangs or allocates without bound.
    Robustness,
    /// It goes wrong in JSON, with another hash function than the spec's, or when a caller misuses it.
    /// No peer's bytes lead there.
    Api,
    /// Its authors chose to depart from the spec. Only a known entry can say so.
    ByDesign,
}

impl std::fmt::Display for Impact {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.serialize(f)
    }
}

impl std::fmt::Display for Kind {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.serialize(f)
    }
}

/// What makes two findings the same fault. Nothing in it comes from the input's bytes.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Signature {
    /// The codec's name, with `@VERSION` unless that is the pinned one.
    pub codec: String,
    /// The class of the fault.
    pub kind: Kind,
    /// The name of the operation that goes wrong.
    pub operation: String,
    /// `accepts <rule>`, `rejects <constructor>`, `wrong <constructor>`, a panic's site, or how a
    /// process ended.
    pub cause: String,
}

impl Signature {
    /// The operation of a failure that no single operation brings about.
    pub const ANY_OPERATION: &str = "any";
    /// How the cause ends where a wrong answer could not be repeated.
    pub const UNREPRODUCED: &str = ", unreproduced";

    /// Whether this is of a wrong answer that could not be repeated.
    pub fn is_unreproduced(&self) -> bool {
        self.cause.ends_with(Self::UNREPRODUCED)
    }

    /// The impact of this fault, unless its known entry states another.
    #[doc(hidden)]
    pub fn impact(&self) -> Impact {
        let is_too_long_to_encode = self.kind == Kind::MarshalMismatch
            && ["accepts list-limit", "accepts bitlist-limit"]
                .iter()
                .any(|it| self.cause.starts_with(it));
        let is_misuse = self.kind == Kind::AccessMismatch && self.cause.starts_with("allows ");
        let is_beside_spec =
            ["root-keccak", "input-kept", "unmarshal-owned"].contains(&&*self.operation);
        match self.kind.impact() {
            Impact::Consensus if is_too_long_to_encode || is_misuse || is_beside_spec => {
                Impact::Api
            }
            usual => usual,
        }
    }

    /// Twelve hex digits that follow from the signature, and are the same in every run.
    pub fn id(&self) -> String {
        let Self { codec, kind, operation, cause } = self;
        hex::encode(&Sha256::digest(format!("{codec}\0{kind}\0{operation}\0{cause}"))[..6])
    }

    pub(crate) fn folder_name(&self) -> String {
        format!("{}-{}", self.kind, self.id())
    }

    /// The codec's name without a version.
    pub fn library(&self) -> &str {
        self.codec.split('@').next().unwrap_or_default()
    }
}

impl std::fmt::Display for Signature {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(
            f,
            "{} {}: {}",
            printable(&self.codec),
            printable(&self.operation),
            printable(&self.cause)
        )
    }
}

/// One divergence from the spec, on one input.
#[derive(Clone, Debug)]
pub struct Finding {
    /// Names the issue that this is a hit of.
    pub signature: Signature,
    /// The library's version.
    pub codec_version: String,
    /// The type of `input`.
    pub ty: NamedType,
    /// The bytes that the codec was given.
    pub input: Vec<u8>,
    /// What was asked beyond the input: a proof, edits, or the inputs that came before it.
    pub probe: Option<serde_json::Value>,
    /// The spec's answer, in words.
    pub expected: String,
    /// The library's answer, in words.
    pub actual: String,
    /// For a wrong encoding: the first byte that differs.
    pub first_difference: Option<usize>,
}

/// All that an issue folder is written from.
#[derive(Clone, Debug)]
pub struct Evidence {
    /// The smallest form of the fault that was found.
    pub finding: Finding,
    /// The type and the input as they were met, if shrinking changed them.
    pub original: Option<(NamedType, Vec<u8>)>,
    /// Each codec's name and version, with its answer to the same operation.
    pub answers: Vec<(String, String)>,
    /// Files by name: first the program that shows the fault with the library alone.
    pub reproducer: Vec<(String, String)>,
}

impl From<Finding> for Evidence {
    fn from(finding: Finding) -> Self {
        Self { finding, original: None, answers: Vec::new(), reproducer: Vec::new() }
    }
}

/// Foreign text as one short line, without the characters that steer a terminal or break XML.
pub fn printable(text: &str) -> String {
    const MOST: usize = 300;
    let is_unsafe = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    let mut line: String =
        text.trim().chars().take(MOST).map(|c| if is_unsafe(c) { ' ' } else { c }).collect();
    if text.trim().chars().nth(MOST).is_some() {
        line.push_str("...");
    }
    line
}
