"""remerkleable: typed views over persistent Merkle trees."""

from library import Library
from ssz_type import CONTAINERS, Kind

REMERKLEABLE = Library(
    name="remerkleable",
    package="eth-remerkleable",
    cost=256,
    imports={
        "remerkleable.basic": "boolean byte uint8 uint16 uint32 uint64 uint128 uint256",
        "remerkleable.bitfields": "Bitlist Bitvector",
        "remerkleable.byte_arrays": "ByteList ByteVector",
        "remerkleable.complex": "Container List Vector",
        "remerkleable.progressive": "CompatibleUnion ProgressiveBitlist ProgressiveContainer ProgressiveList",
        "remerkleable.union": "Union",
    },
    basic_types={Kind.NONE: "None", Kind.BOOLEAN: "boolean", Kind.BYTE: "byte", Kind.UINT: "uint{bound}"},
    declarations={
        Kind.BYTE_VECTOR: "{name} = ByteVector[{bound}]",
        Kind.BYTE_LIST: "{name} = ByteList[{bound}]",
        Kind.VECTOR: "{name} = Vector[{parts}, {bound}]",
        Kind.LIST: "{name} = List[{parts}, {bound}]",
        Kind.PROGRESSIVE_LIST: "{name} = ProgressiveList[{parts}]",
        Kind.BITVECTOR: "{name} = Bitvector[{bound}]",
        Kind.BITLIST: "{name} = Bitlist[{bound}]",
        Kind.PROGRESSIVE_BITLIST: "{name} = ProgressiveBitlist",
        Kind.CONTAINER: "class {name}(Container):\n{fields}",
        Kind.PROGRESSIVE_CONTAINER: "class {name}(ProgressiveContainer(active_fields={active_fields})):\n{fields}",
        Kind.UNION: "{name} = Union[{parts}]",
        Kind.COMPATIBLE_UNION: "{name} = CompatibleUnion({options})",
    },
    values={
        **dict.fromkeys(Kind, "{type}({content})"),
        **dict.fromkeys(CONTAINERS, "{type}({fields})"),
        Kind.NONE: "None",
        Kind.UNION: "{type}(selector={selector}, value={content})",
        Kind.COMPATIBLE_UNION: "{type}(selector={selector}, data={content})",
    },
    calls={
        "decode": "T.decode_bytes(data)",
        "read": "T.deserialize(stream, len(data))",
        "encode": "value.encode_bytes()",
        "write": "value.serialize(stream)",
        "size": "value.value_byte_length()",
        "root": "value.hash_tree_root()",
        "default": "T.default(None)",
        "copy": "value.copy()",
        # There is no prover and no verifier. Users read the leaf and its siblings off the backing tree.
        "prove": (
            "[value.get_backing().getter(index).merkle_root() for index in"
            " [indices[0], *((indices[0] >> up) ^ 1 for up in range(indices[0].bit_length() - 1))]]"
        ),
    },
    shares_subtrees=True,
    # A subtree of padding is kept as its root alone.
    absent_node_error="NavigationError",
)
