"""py-ssz: built-in values, described by sedes objects."""

from library import Library
from ssz_type import Kind

PY_SSZ = Library(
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
    },
)
