"""eth-ssz-specs: the executable specification, and so the outside check on sszdiff's reference."""

from library import Library, Way
from ssz_type import CONTAINERS, SEQUENCES, Kind

_STEPS = {
    "set": [
        Way("{place} = {new}"),
        Way("{place} = {bare}"),
        Way("{holder}[{position}:{position} + 1] = [{new}]", within=SEQUENCES),
        Way("{place}.data = {new}.data", on=SEQUENCES),
        Way("{place}[:] = {new}", on=SEQUENCES | {Kind.BYTE_LIST}),
    ],
    "append": [Way("{place}.append({new})"), Way("{place}.append({bare})"), Way("{place} = {place} + [{new}]")],
    "pop": [Way("{place}.pop()"), Way("{place}[-1:] = []")],
    "clone": [Way("value.copy()"), Way("deepcopy(value)")],
    "equals": [Way("value == aside[-1]"), Way("not value != aside[-1]"), Way("value in {{aside[-1]}}")],
    "read": [Way("{place}")],
    "read-all": [Way("list({place})"), Way("{place}[:]"), Way("{place}.elements"), Way("{place}.data")],
    "read-range": [Way("{place}[{start}:{end}]"), Way("[{place}[index] for index in range({start}, {end})]")],
    "iterate": [Way("islice({place}, {start}, None)")],
    "read-bits": [Way("{place}"), Way("{place}[:]"), Way("[{place}[index] for index in range(len({place}))]")],
    "set-bit": [Way("{place}[{index}] = {bit}"), Way("{place}[{index}:{index} + 1] = [Boolean({bit})]")],
    "append-bit": [Way("{place}.append(Boolean({bit}))"), Way("{place} = {place} + [{bit}]")],
    "pop-bit": [Way("{place}.pop()"), Way("{place}[-1:] = []")],
    "slice-to": [Way("{place} = {place}[:{end}]"), Way("{place}[{end}:] = []")],
    "slice-from": [Way("{place} = {place}[{start}:]"), Way("{place}[:{start}] = []")],
    "append-past-limit": [
        Way("{place}.append({new})"),
        Way("{place} = {place} + [{new}]"),
        Way("{place}[len({place}):] = [{new}]"),
    ],
    "set-past-end": [Way("{place}[{index}] = {new}")],
    "read-past-end": [Way("{place}[{index}]")],
    "set-bit-past-end": [Way("{place}[{index}] = True")],
}

LIBRARY = Library(
    name="pyspec",
    package="eth-ssz-specs",
    cost=256,
    imports={
        "copy": "deepcopy",
        "io": "BytesIO",
        "itertools": "islice",
        "ssz": (
            "BitList BitVector Boolean Byte ByteList ByteVector Chunk CompatibleUnion Container List"
            " ProgressiveBitList ProgressiveContainer ProgressiveList Root"
            " Uint8 Uint16 Uint32 Uint64 Uint128 Uint256 Vector"
            " build_multiproof build_proof get_generalized_index node_root verify_merkle_multiproof verify_merkle_proof"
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
        "equals": "value == other",
        "path_index": "get_generalized_index(T, *path)",
        "size_bounds": "(T.get_byte_length(),) * 2",
    },
    accessors={
        "field": "{value}.{name}",
        "byte": "bytes([{value}])",
        "selector": "{value}.selector",
        "compatible_payload": "{value}.data",
    },
    steps=_STEPS,
    has_only_fixed_bounds=True,
)
