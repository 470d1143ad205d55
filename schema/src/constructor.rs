use crate::rule::named_enum;
use crate::{Kind, Type};

named_enum! {
    /// The classes of type that libraries handle in separate code.
    Constructor {
        Boolean = "boolean",
        Uint = "uint",
        PackedVector = "packed-vector",
        Vector = "vector",
        PackedList = "packed-list",
        List = "list",
        ProgressiveList = "progressive-list",
        BitVector = "bitvector",
        BitList = "bitlist",
        ProgressiveBitList = "progressive-bitlist",
        Container = "container",
        ProgressiveContainer = "progressive-container",
        Union = "union",
        CompatibleUnion = "compatible-union",
    }
}

impl Type {
    /// The class of this type, whatever its parts are.
    pub fn constructor(&self) -> Constructor {
        match self.kind() {
            Kind::Boolean => Constructor::Boolean,
            Kind::Byte | Kind::Uint { .. } => Constructor::Uint,
            Kind::Vector { element, .. } if element.is_basic() => Constructor::PackedVector,
            Kind::Vector { .. } => Constructor::Vector,
            Kind::List { limit: None, .. } => Constructor::ProgressiveList,
            Kind::List { element, .. } if element.is_basic() => Constructor::PackedList,
            Kind::List { .. } => Constructor::List,
            Kind::BitVector { .. } => Constructor::BitVector,
            Kind::BitList { limit: None } => Constructor::ProgressiveBitList,
            Kind::BitList { .. } => Constructor::BitList,
            Kind::Container(container) if container.active_fields.is_some() => {
                Constructor::ProgressiveContainer
            }
            Kind::Container(_) => Constructor::Container,
            Kind::Union(union) if union.compatible => Constructor::CompatibleUnion,
            Kind::Union(_) => Constructor::Union,
        }
    }
}
