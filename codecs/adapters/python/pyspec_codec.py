"""eth-ssz-specs: the executable specification, and so the outside check on sszdiff's reference."""

from library import Library
from ssz_type import CONTAINERS, Kind

PYSPEC = Library(
    name="pyspec",
    package="eth-ssz-specs",
    cost=256,
    imports={
        "io": "BytesIO",
        "ssz": (
            "BitList BitVector Boolean Byte ByteList ByteVector Chunk CompatibleUnion Container List"
            " ProgressiveBitList ProgressiveContainer ProgressiveList Root"
            " Uint8 Uint16 Uint32 Uint64 Uint128 Uint256 Vector"
            " build_multiproof build_proof node_root verify_merkle_multiproof verify_merkle_proof"
        ),
    },
    basic_types={Kind.BOOLEAN: "Boolean", Kind.BYTE: "Byte", Kind.UINT: "Uint{bound}"},
    declarations={
        Kind.BYTE_VECTOR: "class {name}(ByteVector):\n    LENGTH = {bound}",
        Kind.BYTE_LIST: "class {name}(ByteList):\n    LIMIT = {bound}",
        Kind.VECTOR: "class {name}(Vector[{parts}]):\n    LENGTH = {bound}",
        Kind.LIST: "class {name}(List[{parts}]):\n    LIMIT = {bound}",
        Kind.PROGRESSIVE_LIST: "class {name}(ProgressiveList[{parts}]):\n    pass",
        Kind.BITVECTOR: "class {name}(BitVector):\n    LENGTH = {bound}",
        Kind.BITLIST: "class {name}(BitList):\n    LIMIT = {bound}",
        Kind.PROGRESSIVE_BITLIST: "{name} = ProgressiveBitList",
        Kind.CONTAINER: "class {name}(Container):\n{fields}",
        Kind.PROGRESSIVE_CONTAINER: (
            "class {name}(ProgressiveContainer):\n    ACTIVE_FIELDS = tuple({active_fields})\n{fields}"
        ),
        Kind.COMPATIBLE_UNION: "class {name}(CompatibleUnion):\n    OPTIONS = {options}",
    },
    values={
        **dict.fromkeys(Kind, "{type}(data={content})"),
        **dict.fromkeys([Kind.BOOLEAN, Kind.BYTE, Kind.UINT, Kind.BYTE_VECTOR], "{type}({content})"),
        **dict.fromkeys(CONTAINERS, "{type}({fields})"),
        Kind.COMPATIBLE_UNION: "{type}(selector=Uint8({selector}), data={content})",
    },
    calls={
        "decode": "T.decode_bytes(data)",
        "read": "T.deserialize(stream, len(data))",
        "encode": "value.encode_bytes()",
        "write": "value.serialize(stream)",
        # The only size that it reports is the count which its writer returns.
        "size": "value.serialize(BytesIO())",
        "root": "value.hash_tree_root()",
        "default": "T.default()",
        "copy": "value.copy()",
        "prove": "[node_root(value, indices[0]), *build_proof(value, indices[0])]",
        "prove_multi": "[node_root(value, index) for index in indices] + build_multiproof(value, indices)",
        "verify": "verify_merkle_proof(Chunk(leaves[0]), [*map(Chunk, proof)], indices[0], Root(root))",
        "verify_multi": "verify_merkle_multiproof([*map(Chunk, leaves)], [*map(Chunk, proof)], indices, Root(root))",
    },
)
