"""What a codec has to say about its library: how that library's users write each thing.

It is said as source text, which the child compiles and a reproducer prints. So the two cannot drift apart.
"""

import re
from collections.abc import Callable, Mapping, Sequence, Set
from dataclasses import dataclass, field, replace
from importlib import import_module
from typing import Self

from json_mapping import JsonMapping
from ssz_type import Kind, SszType

CALL_PARAMETERS = {
    "decode": "T, data",
    "read": "T, stream, data",
    "encode": "T, value",
    "write": "value, stream",
    "size": "value",
    "root": "T, value",
    "default": "T",
    "copy": "value",
    "clear_caches": "",
    "prove": "value, indices",
    "is_in_padding": "value, indices",
    "prove_multi": "value, indices",
    "verify": "root, indices, leaves, proof",
    "verify_multi": "root, indices, leaves, proof",
    "to_json": "T, value",
    "from_json": "T, text",
    "equals": "value, other",
    "path_index": "T, path",
    "size_bounds": "T",
    "summarize": "T, value, helpers",
}


@dataclass(frozen=True)
class Way:
    """One of a library's calls for a step: an expression if the step reads, and else statements.

    The source is over `{place}`, `{type}` and `{keys}` for the part at the step's path; `{holder}`, `{holder_keys}`,
    `{position}` and `{key}` for what holds that part; `{new}` for the step's value, or `{bare}` for the same as a
    built-in number or byte string; and the step's `{index}`, `{start}`, `{end}` and `{bit}`.
    """

    source: str
    on: Set[Kind] | None = None
    """The kinds of part that have this call, if not all do."""
    within: Set[Kind] | None = None
    """The kinds of holder, if it needs one."""

    def fits(self, part: Kind, holder: Kind | None) -> bool:
        return (self.on is None or part in self.on) and (self.within is None or holder in self.within)


@dataclass(frozen=True)
class Library:
    name: str
    package: str
    cost: int
    imports: Mapping[str, str]
    """For each module, the names that are taken from it, with spaces between."""
    basic_types: Mapping[Kind, str]
    """Expressions, over `{bound}`."""
    declarations: Mapping[Kind, str]
    """Statements that define `{name}`, over `{bound}`, `{parts}`, `{fields}`, `{pairs}`, `{options}` and
    `{active_fields}`."""
    values: Mapping[Kind, str]
    """Expressions, over `{type}`, `{content}`, `{fields}` and `{selector}`."""
    calls: Mapping[str, str]
    """Expressions, over the `CALL_PARAMETERS` of the same key. What the library lacks is left out."""
    accessors: Mapping[str, str]
    """Expressions over `{value}`: a `field` by `{name}` or `{position}`, a `byte` as `bytes`, and a union's
    `selector` and its `payload` or `compatible_payload`."""
    steps: Mapping[str, Sequence[Way]] = field(default_factory=dict)
    """By the protocol's name for the step. The first way is the usual one."""
    can_edit: Callable[[SszType], bool] = lambda _ty: True
    json_mapping: JsonMapping = field(default_factory=dict)
    without_paths: Set[Kind] = frozenset()
    """The kinds into which its paths do not lead."""
    second_spelling: "Library | None" = None
    """The library's other family of types, for the operations that this one has no calls for."""
    shares_subtrees: bool = False
    """Whether a copy shares its tree with the original."""
    has_only_fixed_bounds: bool = False
    """Whether `size_bounds` is only for types of a fixed size."""

    def spellings(self) -> "list[Library]":
        return [self, *(self.second_spelling.spellings() if self.second_spelling else [])]

    def as_installed(self) -> Self:
        """Without the types and calls whose names the installed release lacks."""
        present = {
            module: [name for name in names.split() if hasattr(import_module(module), name)]
            for module, names in self.imports.items()
        }
        missing = {name for names in self.imports.values() for name in names.split()}
        missing -= {name for names in present.values() for name in names}

        def usable[Key](sources: Mapping[Key, str]) -> dict[Key, str]:
            return {key: source for key, source in sources.items() if missing.isdisjoint(re.findall(r"\w+", source))}

        imports = {module: " ".join(names) for module, names in present.items()}
        return replace(self, imports=imports, declarations=usable(self.declarations), calls=usable(self.calls))

    def import_lines(self, used: set[str] | None = None) -> list[str]:
        """The imports of the names in `used`, or of all."""
        lines = []
        for module, offered in self.imports.items():
            if names := [name for name in offered.split() if used is None or name in used]:
                lines.append(f"from {module} import {', '.join(names)}")
        return lines
