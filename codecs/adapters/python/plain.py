"""Reads plain form into built-in values, with no library involved.

A basic value is an `int` or a `bool`, a byte string `bytes`, a bitfield a tuple of `bool`, a
sequence or a container a list of its parts, and a union its selector and its payload.
"""

from collections.abc import Callable
from functools import cache
from io import BytesIO
from typing import Any

from ssz_type import Kind, SszType

type Reader = Callable[[BytesIO], Any]


@cache
def plain_reader(ty: SszType) -> Reader:
    bound = ty.bound
    parts = [plain_reader(part) for part in ty.parts]
    match ty.kind:
        case Kind.NONE:
            return lambda _source: None
        case Kind.BOOLEAN:
            return lambda source: source.read(1) == b"\x01"
        case Kind.BYTE | Kind.UINT:
            return lambda source: int.from_bytes(source.read(bound // 8), "little")
        case Kind.BYTE_VECTOR:
            return lambda source: source.read(bound)
        case Kind.BYTE_LIST:
            return lambda source: source.read(_count(source))
        case Kind.VECTOR:
            return lambda source: [parts[0](source) for _ in range(bound)]
        case Kind.LIST | Kind.PROGRESSIVE_LIST:
            return lambda source: [parts[0](source) for _ in range(_count(source))]
        case Kind.BITVECTOR:
            return lambda source: _bits(source, bound)
        case Kind.BITLIST | Kind.PROGRESSIVE_BITLIST:
            return lambda source: _bits(source, _count(source))
        case Kind.CONTAINER | Kind.PROGRESSIVE_CONTAINER:
            return lambda source: [field(source) for field in parts]
        case Kind.UNION | Kind.COMPATIBLE_UNION:
            options = dict(zip(ty.keys, parts, strict=True))
            return lambda source: (selector := source.read(1)[0], options[selector](source))


def read_plain(ty: SszType, plain: bytes) -> Any:
    return plain_reader(ty)(BytesIO(plain))


def _count(source: BytesIO) -> int:
    return int.from_bytes(source.read(8), "little")


def _bits(source: BytesIO, count: int) -> tuple[bool, ...]:
    packed = source.read((count + 7) // 8)
    return tuple([packed[index >> 3] >> (index & 7) & 1 == 1 for index in range(count)])
