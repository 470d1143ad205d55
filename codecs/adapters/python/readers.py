"""Writes the source that reads a library's value into plain form, through its fields and iterators."""

from source import SourceWriter, function
from ssz_type import BITFIELDS, CONTAINERS, SEQUENCES, UNIONS, Kind, SszType

_COUNT = 'len(value).to_bytes(8, "little")'
_PACK_BITS = [
    "packed = bytearray((len(value) + 7) // 8)",
    "for index, bit in enumerate(value):",
    "    packed[index // 8] |= bool(bit) << index % 8",
]


def plain_form(writer: SourceWriter, ty: SszType, expression: str) -> str:
    """The expression for the plain form of `expression`. The writer keeps the functions that it calls."""
    if ty.kind is Kind.NONE:
        return f'b"" if {expression} is None else b"not None"'
    if ty.kind in (Kind.BOOLEAN, Kind.UINT):
        return f'int({expression}).to_bytes({ty.bound // 8}, "little")'
    if ty.kind is Kind.BYTE:
        return writer.library.accessors["byte"].format(value=expression)
    name = f"read_{writer.name(ty).lower()}"
    if name not in writer.functions:
        writer.functions[name] = function(name, "value", _reader(writer, ty))
    return f"{name}({expression})"


def _reader(writer: SourceWriter, ty: SszType) -> list[str]:
    accessors = writer.library.accessors
    count = "" if ty.kind in (Kind.VECTOR, Kind.BYTE_VECTOR, Kind.BITVECTOR) else f"{_COUNT} + "
    if ty.kind in SEQUENCES:
        return [f'return {count}b"".join({plain_form(writer, ty.parts[0], "element")} for element in value)']
    if ty.kind in BITFIELDS:
        return [*_PACK_BITS, f"return {count}bytes(packed)"]
    if ty.kind in CONTAINERS:
        fields = [plain_form(writer, part, writer.member("value", ty, index)) for index, part in enumerate(ty.parts)]
        return ['return b"".join([', *(f"    {field}," for field in fields), "])"]
    if ty.kind in UNIONS:
        payload = accessors["payload" if ty.kind is Kind.UNION else "compatible_payload"].format(value="value")
        lines = [f"selector = int({accessors['selector'].format(value='value')})"]
        for selector, option in zip(ty.keys, ty.parts, strict=True):
            lines += [
                f"if selector == {selector}:",
                f"    return bytes([selector]) + ({plain_form(writer, option, payload)})",
            ]
        return [*lines, "return bytes([selector])"]
    return [f"return {count}bytes(value)"]
