"""What a codec has to say about its library: how that library's users write each thing.

It is said as source text, which the child compiles and a reproducer prints. So the two cannot drift apart.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from importlib import import_module
from typing import Self

from ssz_type import Kind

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
    "prove_multi": "value, indices",
    "verify": "root, indices, leaves, proof",
    "verify_multi": "root, indices, leaves, proof",
}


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
    """Statements that define `{name}`, over `{bound}`, `{parts}`, `{fields}`, `{options}` and `{active_fields}`."""
    values: Mapping[Kind, str]
    """Expressions, over `{type}`, `{content}`, `{fields}` and `{selector}`."""
    calls: Mapping[str, str]
    """Expressions, over the `CALL_PARAMETERS` of the same key. What the library lacks is left out."""
    shares_subtrees: bool = False
    """Whether a copy shares its tree with the original."""
    absent_node_error: str | None = None
    """The exception by which the library says that it does not keep a node which a proof needs."""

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
