//! The names that every schema has, in the spec's two spellings and in leanSpec's.

use num_bigint::BigInt;

use crate::{Kind, Type};

#[derive(Clone, Debug)]
pub(crate) enum Value {
    None,
    Integer(BigInt),
    Type(Type),
    /// A constructor with the parameters that it has so far, as in `List[Bytes32]`.
    Generic(Generic, Vec<Value>),
    Function(Function),
    Integers(Vec<BigInt>),
    Options(Vec<(BigInt, Type)>),
}

/// A type that still needs parameters.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Generic {
    Vector,
    List,
    ProgressiveList,
    BitVector,
    BitList,
    Container,
    ProgressiveContainer,
    Union,
    CompatibleUnion,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Function {
    ActiveFields,
    FloorLog2,
    CeilLog2,
    Int,
    SoftLimit,
}

const NAMES: &[&str] = &[
    "Boolean",
    "Byte",
    "Uint8",
    "Uint16",
    "Uint32",
    "Uint64",
    "Uint128",
    "Uint256",
    "Bytes32",
    "Vector",
    "List",
    "ByteVector",
    "ByteList",
    "BitVector",
    "BitList",
    "ProgressiveList",
    "ProgressiveByteList",
    "ProgressiveBitList",
    "Container",
    "ProgressiveContainer",
    "Union",
    "CompatibleUnion",
];

pub(crate) fn names() -> impl Iterator<Item = String> {
    NAMES.iter().map(|name| name.to_string())
}

pub(crate) fn is_built_in(name: &str) -> bool {
    value(name).is_some()
}

pub(super) fn value(name: &str) -> Option<Value> {
    let ty = |kind| Type::new(kind).ok().map(Value::Type);
    let byte = || Type::new(Kind::Byte).ok();
    let generic = |generic| Some(Value::Generic(generic, Vec::new()));
    let of_bytes = |generic| Some(Value::Generic(generic, vec![Value::Type(byte()?)]));
    match name {
        "None" => Some(Value::None),
        "True" => Some(Value::Integer(1.into())),
        "False" => Some(Value::Integer(0.into())),
        "Boolean" | "boolean" | "bool" | "Bit" | "bit" => ty(Kind::Boolean),
        "Byte" | "byte" => ty(Kind::Byte),
        "ProgressiveByteList" => ty(Kind::List { element: byte()?, limit: None }),
        "ProgressiveBitList" | "ProgressiveBitlist" => ty(Kind::BitList { limit: None }),
        "Vector" | "SSZVector" => generic(Generic::Vector),
        "List" | "SSZList" => generic(Generic::List),
        "ByteVector" | "BaseBytes" => of_bytes(Generic::Vector),
        "ByteList" | "BaseByteList" => of_bytes(Generic::List),
        "ProgressiveList" => generic(Generic::ProgressiveList),
        "BitVector" | "Bitvector" | "BaseBitvector" => generic(Generic::BitVector),
        "BitList" | "Bitlist" | "BaseBitlist" => generic(Generic::BitList),
        "Container" => generic(Generic::Container),
        "ProgressiveContainer" => generic(Generic::ProgressiveContainer),
        "Union" => generic(Generic::Union),
        "CompatibleUnion" => generic(Generic::CompatibleUnion),
        "active_fields" => Some(Value::Function(Function::ActiveFields)),
        "floorlog2" => Some(Value::Function(Function::FloorLog2)),
        "ceillog2" => Some(Value::Function(Function::CeilLog2)),
        "soft_limit" => Some(Value::Function(Function::SoftLimit)),
        "int" => Some(Value::Function(Function::Int)),
        _ => {
            let digits = name.trim_start_matches(char::is_alphabetic);
            let number: usize = digits.parse().ok()?;
            match &name[..name.len() - digits.len()] {
                "Uint" | "uint" if number.is_multiple_of(8) => ty(Kind::Uint { bytes: number / 8 }),
                "Bytes" => ty(Kind::Vector { element: byte()?, length: number }),
                _ => None,
            }
        }
    }
}

impl Generic {
    pub(super) fn usage(self) -> &'static str {
        match self {
            Self::Vector => {
                "a vector needs an element type and a length, as in `Vector[Uint8, 4]` or `ByteVector[4]`"
            }
            Self::List => {
                "a list needs an element type and a limit, as in `List[Uint8, 4]` or `ByteList[4]`"
            }
            Self::ProgressiveList => {
                "a progressive list takes an element type and perhaps a limit, as in `ProgressiveList[Uint8]`"
            }
            Self::BitVector => "a bitvector takes one length, as in `BitVector[4]`",
            Self::BitList => "a bitlist takes one limit, as in `BitList[4]`",
            Self::Container => "a container is a class with fields, in a schema file",
            Self::ProgressiveContainer => {
                "a progressive container is a class with fields and ACTIVE_FIELDS of 0 and 1"
            }
            Self::Union => "a union lists its options, as in `Union[None, Uint8]`",
            Self::CompatibleUnion => {
                "a compatible union maps selectors 1 to 127 to types, as in `CompatibleUnion({1: Uint8})`"
            }
        }
    }

    /// The class attribute that can stand for the last parameter.
    pub(super) fn setting(self) -> Option<&'static str> {
        match self {
            Self::Vector | Self::BitVector => Some("LENGTH"),
            Self::List | Self::BitList => Some("LIMIT"),
            Self::ProgressiveContainer => Some("ACTIVE_FIELDS"),
            Self::CompatibleUnion => Some("OPTIONS"),
            Self::ProgressiveList | Self::Container | Self::Union => None,
        }
    }
}
