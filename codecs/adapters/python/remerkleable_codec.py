"""remerkleable: typed views over persistent Merkle trees."""

from typing import Any

from json_mapping import BYTE_AS_NUMBER, UINT_AS_NUMBER, Conversion, hex_bytes, union_with_number
from library import Library, Way
from ssz_type import BITFIELDS, CONTAINERS, SEQUENCES, UNIONS, Kind, SszType

_HOLDERS = SEQUENCES | CONTAINERS
_WIDEST_NUMBER = 64


def _uint_to_library(ty: SszType, json: Any) -> Any:
    """Wider integers are the hex of their encoding."""
    number = UINT_AS_NUMBER.to_library(ty, json)
    return number if ty.bound <= _WIDEST_NUMBER else f"0x{number.to_bytes(ty.bound // 8, 'little').hex()}"


def _uint_to_spec(ty: SszType, json: Any) -> Any:
    data = hex_bytes(json)
    is_wide = ty.bound > _WIDEST_NUMBER and data is not None and len(data) == ty.bound // 8
    return UINT_AS_NUMBER.to_spec(ty, int.from_bytes(data or b"", "little") if is_wide else json)


_STEPS = {
    "set": [
        Way("{place} = {new}"),
        Way("{place} = {bare}"),
        Way("{holder}.set({position}, {new})", within=SEQUENCES),
        Way("{holder}[{position}:{position} + 1] = [{new}]", within=SEQUENCES),
        Way("{place}.set_backing({new}.get_backing())", on=_HOLDERS | BITFIELDS | UNIONS),
        Way("new = {new}\n{place}.change(new.selector(), new.value())", on={Kind.UNION}),
        Way("new = {new}\n{place}.change(new.selector(), new.data())", on={Kind.COMPATIBLE_UNION}),
        Way("{place} = list({new})", on=SEQUENCES | BITFIELDS),
    ],
    "append": [Way("{place}.append({new})"), Way("{place}.append({bare})")],
    "pop": [Way("{place}.pop()")],
    "clone": [Way("value.copy()"), Way("T.view_from_backing(value.get_backing())"), Way("T.from_base(value)")],
    "equals": [Way("value == aside[-1]"), Way("not value != aside[-1]"), Way("value in {{aside[-1]}}")],
    "read": [
        Way("{place}"),
        Way("Path.from_raw_path(T, {keys}).navigate_view(value)"),
        Way("list({holder})[{position}]", within=CONTAINERS),
    ],
    "read-all": [Way("list({place})"), Way("{place}[:]"), Way("{place} + []"), Way("{place}.readonly_iter()")],
    "read-range": [Way("{place}[{start}:{end}]"), Way("map({place}.get, range({start}, {end}))")],
    "iterate": [Way("islice({place}, {start}, None)"), Way("islice({place}.readonly_iter(), {start}, None)")],
    "read-bits": [Way("{place}"), Way("{place}[:]"), Way("map({place}.navigate_view, range(len({place})))")],
    "set-bit": [
        Way("{place}[{index}] = {bit}"),
        Way("{place}.set({index}, boolean({bit}))"),
        Way("{place}[{index}:{index} + 1] = [{bit}]"),
    ],
    "append-bit": [Way("{place}.append(boolean({bit}))")],
    "pop-bit": [Way("{place}.pop()")],
    # A slice is a built-in list, which an assignment makes a view again.
    "slice-to": [Way("{place} = {type}({place}[:{end}])"), Way("{place} = {place}[:{end}]", within=_HOLDERS)],
    "slice-from": [Way("{place} = {type}({place}[{start}:])"), Way("{place} = {place}[{start}:]", within=_HOLDERS)],
    "append-past-limit": [Way("{place}.append({new})")],
    "set-past-end": [Way("{place}[{index}] = {new}"), Way("{place}[{index}:{index} + 1] = [{new}]")],
    "read-past-end": [Way("{place}[{index}]"), Way("{place}.get({index})")],
    "set-bit-past-end": [Way("{place}[{index}] = True"), Way("{place}[{index}:{index} + 1] = [True]")],
}

LIBRARY = Library(
    name="remerkleable",
    package="eth-remerkleable",
    cost=256,
    imports={
        "functools": "reduce",
        "itertools": "islice",
        "operator": "truediv",
        "remerkleable.basic": "boolean byte uint8 uint16 uint32 uint64 uint128 uint256",
        "remerkleable.bitfields": "Bitlist Bitvector",
        "remerkleable.byte_arrays": "ByteList ByteVector",
        "remerkleable.complex": "Container List Vector",
        "remerkleable.core": "Path",
        "remerkleable.progressive": "CompatibleUnion ProgressiveBitlist ProgressiveContainer ProgressiveList",
        "remerkleable.settings": "zero_hashes",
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
        # A subtree of padding is kept as its root alone, so the nodes below it cannot be asked for.
        "is_in_padding": (
            "any(node.is_leaf() and node.merkle_root() in zero_hashes[1:] for node in"
            " (value.get_backing().getter(indices[0] >> up) for up in range(indices[0].bit_length() - 1, 0, -1)))"
        ),
        "to_json": "json.dumps(value.to_obj())",
        "from_json": "T.from_obj(json.loads(text))",
        "equals": "value == other",
        "path_index": "reduce(truediv, path, T).gindex()",
        "size_bounds": "T.min_byte_length(), T.max_byte_length()",
        "summarize": (
            "T.view_from_backing(reduce(lambda node, at: node.summarize_into(at)(), helpers, value.get_backing()))"
        ),
    },
    accessors={
        "field": "{value}.{name}",
        "byte": "bytes([{value}])",
        "selector": "{value}.selector()",
        "payload": "{value}.value()",
        "compatible_payload": "{value}.data()",
    },
    steps=_STEPS,
    json_mapping={
        Kind.UINT: Conversion(_uint_to_library, _uint_to_spec, reads_spec_form=True),
        Kind.BYTE: BYTE_AS_NUMBER._replace(reads_spec_form=True),
        Kind.UNION: union_with_number("value"),
        Kind.COMPATIBLE_UNION: union_with_number("data")._replace(reads_spec_form=True),
    },
    without_paths={Kind.PROGRESSIVE_LIST, Kind.PROGRESSIVE_BITLIST},
    shares_subtrees=True,
)
