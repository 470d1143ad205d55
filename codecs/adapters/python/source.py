"""Writes types, values and places as source text in one library's spelling."""

from typing import Any

from library import Library
from ssz_type import CONTAINERS, SEQUENCES, UNIONS, InexpressibleError, SszType


class SourceWriter:
    def __init__(self, library: Library) -> None:
        self.library = library
        self.declarations: dict[SszType, str] = {}
        """Of every composite type that has been named, parts first."""
        self.functions: dict[str, str] = {}
        """By name, those that the expressions written so far call."""
        self._names: dict[SszType, str] = {}

    def name(self, ty: SszType) -> str:
        # Each composite type gets a name, because writing it twice would make two unrelated classes.
        if ty.kind in self.library.basic_types:
            return self.library.basic_types[ty.kind].format(bound=ty.bound)
        if ty not in self._names:
            self._declare(ty)
        return self._names[ty]

    def _declare(self, ty: SszType) -> None:
        if ty.kind not in self.library.declarations:
            kind = ty.kind.name.lower().replace("_", " ")
            raise InexpressibleError(f"it holds a {kind}, which the library lacks")
        parts = [self.name(part) for part in ty.parts]
        self._names[ty] = f"Type{len(self._names) + 1}"
        self.declarations[ty] = self.library.declarations[ty.kind].format(
            name=self._names[ty],
            bound=ty.bound,
            parts=", ".join(parts),
            fields="\n".join(f"    {field}: {part}" for field, part in zip(ty.field_names(), parts, strict=False)),
            pairs=", ".join(f'("{field}", {part})' for field, part in zip(ty.field_names(), parts, strict=False)),
            options="{" + ", ".join(f"{key}: {part}" for key, part in zip(ty.keys, parts, strict=False)) + "}",
            active_fields=[int(position in ty.keys) for position in range(max(ty.keys, default=0) + 1)],
        )

    def construction(self, ty: SszType, contents: list[str], selector: str = "") -> str:
        """The expression that makes a value from the expressions of its fields, or of its one content."""
        return self.library.values[ty.kind].format(
            type=self.name(ty),
            content=", ".join(contents),
            fields=", ".join(f"{field}={content}" for field, content in zip(ty.field_names(), contents, strict=False)),
            selector=selector,
        )

    def literal(self, ty: SszType, plain: Any) -> str:
        """The expression that makes one value, given as `read_plain` returns it."""
        if ty.kind in SEQUENCES:
            elements = ", ".join(self.literal(ty.parts[0], element) for element in plain)
            return self.construction(ty, [f"[{elements}]"])
        if ty.kind in CONTAINERS:
            return self.construction(ty, [self.literal(*field) for field in zip(ty.parts, plain, strict=True)])
        if ty.kind in UNIONS:
            selector, payload = plain
            return self.construction(ty, [self.literal(ty.parts[ty.keys.index(selector)], payload)], str(selector))
        return self.construction(ty, [bytes_literal(plain) if isinstance(plain, bytes) else repr(plain)])

    def member(self, holder: str, ty: SszType, position: int) -> str:
        """The expression for one field or element of `holder`."""
        if ty.kind not in CONTAINERS:
            return f"{holder}[{position:d}]"
        return self.library.accessors["field"].format(value=holder, name=ty.field_names()[position], position=position)

    def place(self, ty: SszType, path: list[int]) -> str:
        """The expression for the part of `value` at a path."""
        place = "value"
        for holder, position in zip(ty.along(path), path, strict=False):
            place = self.member(place, holder, position)
        return place


def bytes_literal(data: bytes) -> str:
    return f'bytes.fromhex("{data.hex()}")' if data else 'b""'


def function(name: str, parameters: str, body: list[str]) -> str:
    return "\n    ".join([f"def {name}({parameters}):", *body])
