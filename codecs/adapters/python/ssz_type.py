"""The protocol's TYPE tree, without its names, and split into the kinds that libraries spell differently."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

type Json = dict[str, Any]


class Kind(Enum):
    NONE = auto()
    BOOLEAN = auto()
    BYTE = auto()
    UINT = auto()
    BYTE_VECTOR = auto()
    BYTE_LIST = auto()
    VECTOR = auto()
    LIST = auto()
    PROGRESSIVE_LIST = auto()
    BITVECTOR = auto()
    BITLIST = auto()
    PROGRESSIVE_BITLIST = auto()
    CONTAINER = auto()
    PROGRESSIVE_CONTAINER = auto()
    UNION = auto()
    COMPATIBLE_UNION = auto()


SEQUENCES = frozenset({Kind.VECTOR, Kind.LIST, Kind.PROGRESSIVE_LIST})
CONTAINERS = frozenset({Kind.CONTAINER, Kind.PROGRESSIVE_CONTAINER})
UNIONS = frozenset({Kind.UNION, Kind.COMPATIBLE_UNION})
BITFIELDS = frozenset({Kind.BITVECTOR, Kind.BITLIST, Kind.PROGRESSIVE_BITLIST})


class UnsupportedError(Exception):
    """The library has no call for what one request asks."""


class InexpressibleError(Exception):
    """The library has no way to write a type. The message says why."""


class TypeRefusedError(Exception):
    """The library raised an error when a type that the spec allows was declared."""


@dataclass(frozen=True)
class SszType:
    kind: Kind
    bound: int = 0
    """The bits of an integer, the length of a vector or the limit of a list."""
    parts: tuple["SszType", ...] = ()
    """The element, the fields or the options."""
    keys: tuple[int, ...] = ()
    """Each field's position among the leaves, or each option's selector."""

    def field_names(self) -> list[str]:
        # Options of a compatible union must give one name to the fields that share a leaf.
        return [f"f{position}" for position in self.keys]

    def holds(self, kind: Kind) -> bool:
        return self.kind is kind or any(part.holds(kind) for part in self.parts)

    def is_fixed_size(self) -> bool:
        lists = {Kind.LIST, Kind.BYTE_LIST, Kind.PROGRESSIVE_LIST, Kind.BITLIST, Kind.PROGRESSIVE_BITLIST}
        return not any(map(self.holds, lists | UNIONS))

    def along(self, path: list[int]) -> list["SszType"]:
        """This type, and that of each part on the way down a path of fields and elements."""
        types = [self]
        for position in path:
            types.append(types[-1].parts[position if types[-1].kind in CONTAINERS else 0])
        return types

    def keys_of(self, path: list[int]) -> list[str | int]:
        """The path with names for its fields. Its last position may be that of a bit or a byte."""
        return [
            holder.field_names()[position] if holder.kind in CONTAINERS else int(position)
            for holder, position in zip(self.along(path[:-1]), path, strict=False)
        ]


def parse_type(tree: Json | None) -> SszType:
    """Only integers are kept, so no text from a schema can reach generated code."""
    match tree:
        case None:
            return SszType(Kind.NONE)
        case {"kind": "boolean"}:
            return SszType(Kind.BOOLEAN, 8)
        case {"kind": "byte"}:
            return SszType(Kind.BYTE, 8)
        case {"kind": "uint", "bits": bits}:
            return SszType(Kind.UINT, int(bits))
        case {"kind": "vector", "element": {"kind": "byte"}, "length": length}:
            return SszType(Kind.BYTE_VECTOR, int(length))
        case {"kind": "vector", "element": element, "length": length}:
            return SszType(Kind.VECTOR, int(length), (parse_type(element),))
        case {"kind": "list", "element": element, "limit": None}:
            return SszType(Kind.PROGRESSIVE_LIST, parts=(parse_type(element),))
        case {"kind": "list", "element": {"kind": "byte"}, "limit": limit}:
            return SszType(Kind.BYTE_LIST, int(limit))
        case {"kind": "list", "element": element, "limit": limit}:
            return SszType(Kind.LIST, int(limit), (parse_type(element),))
        case {"kind": "bitvector", "length": length}:
            return SszType(Kind.BITVECTOR, int(length))
        case {"kind": "bitlist", "limit": None}:
            return SszType(Kind.PROGRESSIVE_BITLIST)
        case {"kind": "bitlist", "limit": limit}:
            return SszType(Kind.BITLIST, int(limit))
        case {"kind": "container", "fields": fields, "active_fields": None}:
            return SszType(Kind.CONTAINER, parts=_parse_members(fields), keys=tuple(range(len(fields))))
        case {"kind": "container", "fields": fields, "active_fields": active_fields}:
            positions = tuple(position for position, is_active in enumerate(active_fields) if is_active)
            return SszType(Kind.PROGRESSIVE_CONTAINER, parts=_parse_members(fields), keys=positions)
        case {"kind": "union", "options": options, "compatible": compatible}:
            selectors = tuple(int(option["selector"]) for option in options)
            kind = Kind.COMPATIBLE_UNION if compatible else Kind.UNION
            return SszType(kind, parts=_parse_members(options), keys=selectors)
    raise InexpressibleError("it holds a kind of type from a later protocol")


def _parse_members(members: list[Json]) -> tuple[SszType, ...]:
    return tuple(parse_type(member["type"]) for member in members)
