"""py-ssz: built-in values described by sedes objects, and persistent "hashable" values that keep their tree."""

from dataclasses import replace

from json_mapping import UINT_AS_NUMBER
from library import Library, Way
from ssz_type import CONTAINERS, SEQUENCES, Kind, SszType


def _edit(expression: str, keys: str = "{keys}", first: str = "") -> Way:
    """An edit gives a new value, which has to be put in the old one's place."""
    return Way(f"{first}value = value.transform({keys}, {expression})")


def _has_no_byte_list_field(ty: SszType) -> bool:
    """A hashable container with one cannot be encoded. `equals` shows that fault, and every step would again."""
    if ty.kind in CONTAINERS and any(part.kind is Kind.BYTE_LIST for part in ty.parts):
        return False
    return all(map(_has_no_byte_list_field, ty.parts))


_APPENDS = [
    _edit("{place}.append({new})"),
    _edit("{place}.extend([{new}])"),
    _edit("{place} + [{new}]"),
    _edit("evolver.persistent()", first="evolver = {place}.evolver()\nevolver.append({new})\n"),
]

# Nothing makes a list shorter, and bitfields are plain tuples.
_STEPS = {
    "set": [
        _edit("{new}"),
        _edit("{holder}.set({key}, {new})", "{holder_keys}"),
        _edit("{holder}.mset({position}, {new})", "{holder_keys}"),
        _edit("evolver.persistent()", "{holder_keys}", "evolver = {holder}.evolver()\nevolver[{key}] = {new}\n"),
    ],
    "append": _APPENDS,
    "clone": [Way("value")],
    "equals": [Way("value == aside[-1]"), Way("not value != aside[-1]"), Way("value in {{aside[-1]}}")],
    "read": [
        Way("{place}"),
        Way("{holder}[{key}]", within=CONTAINERS),
        Way("{holder}.evolver()[{key}]", within=CONTAINERS | SEQUENCES),
    ],
    "read-all": [Way("list({place})"), Way("{place}.elements")],
    "read-range": [Way("{place}[{start}:{end}]"), Way("[{place}[index] for index in range({start}, {end})]")],
    "iterate": [Way("islice({place}, {start}, None)")],
    "read-bits": [Way("{place}")],
    "append-past-limit": _APPENDS,
    "set-past-end": [_edit("{place}.set({index}, {new})")],
    "read-past-end": [Way("{place}[{index}]"), Way("{place}.evolver()[{index}]")],
}

_SEDES = Library(
    name="py-ssz",
    package="ssz",
    cost=96,
    imports={
        "ssz": "decode encode get_hash_tree_root",
        "ssz.hash": "hash_eth2",
        "ssz.utils": "pack pack_bits pack_bytes to_chunks",
        "ssz.sedes": (
            "Bitlist Bitvector ByteList ByteVector Container List Vector"
            " boolean byte uint8 uint16 uint32 uint64 uint128 uint256"
        ),
    },
    basic_types={Kind.BOOLEAN: "boolean", Kind.BYTE: "byte", Kind.UINT: "uint{bound}"},
    declarations={
        Kind.BYTE_VECTOR: "{name} = ByteVector({bound})",
        Kind.BYTE_LIST: "{name} = ByteList({bound})",
        Kind.VECTOR: "{name} = Vector({parts}, {bound})",
        Kind.LIST: "{name} = List({parts}, {bound})",
        Kind.BITVECTOR: "{name} = Bitvector({bound})",
        Kind.BITLIST: "{name} = Bitlist({bound})",
        Kind.CONTAINER: "{name} = Container([{parts}])",
    },
    values={
        **dict.fromkeys(Kind, "{content}"),
        Kind.BYTE: "bytes([{content}])",
        Kind.CONTAINER: "({content},)",
    },
    calls={
        "decode": "decode(data, T)",
        "encode": "encode(value, T)",
        "root": "get_hash_tree_root(value, T)",
        "clear_caches": "[cached.cache_clear() for cached in (hash_eth2, pack, pack_bits, pack_bytes, to_chunks)]",
        "size_bounds": "(T.get_fixed_size(),) * 2",
    },
    accessors={"field": "{value}[{position}]", "byte": "bytes({value})"},
    has_only_fixed_bounds=True,
)

_HASHABLE = replace(
    _SEDES,
    imports={
        "itertools": "islice",
        **_SEDES.imports,
        "ssz.hashable_container": "HashableContainer",
        "ssz.hashable_list": "HashableList",
        "ssz.hashable_vector": "HashableVector",
        "ssz.tools": "from_formatted_dict to_formatted_dict",
    },
    declarations={**_SEDES.declarations, Kind.CONTAINER: "class {name}(HashableContainer):\n    fields = [{pairs}]"},
    values={
        **_SEDES.values,
        Kind.VECTOR: "HashableVector.from_iterable({content}, {type})",
        Kind.LIST: "HashableList.from_iterable({content}, {type})",
        Kind.CONTAINER: "{type}.create({fields})",
    },
    calls={
        **_SEDES.calls,
        "copy": "value",
        "to_json": "json.dumps(to_formatted_dict(value, T))",
        "from_json": "from_formatted_dict(json.loads(text), T)",
        "equals": "value == other",
    },
    accessors={**_SEDES.accessors, "field": "{value}.{name}"},
    steps=_STEPS,
    can_edit=_has_no_byte_list_field,
    json_mapping={Kind.UINT: UINT_AS_NUMBER},
)

LIBRARY = replace(_SEDES, second_spelling=_HASHABLE)
