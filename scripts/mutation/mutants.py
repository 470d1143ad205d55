"""Every one-token change to a library, in an order that only the seed decides."""

import random
import re
from collections.abc import Iterable
from dataclasses import dataclass

from tree_sitter import Node

from mutation.syntax import Source, ancestors, is_statement, line_of, text_of


def _both_ways(pairs: str) -> dict[str, str]:
    one_way = dict(pair.split(",") for pair in pairs.split())
    return one_way | {new: old for old, new in one_way.items()}


_OPERATORS = _both_ways("<,<= >,>= ==,!= ===,!== +,- *,/ <<,>> &,| &&,|| and,or +=,-= *=,/= <<=,>>= &=,|= ++,--") | {
    "%": "*",
    "//": "*",
    "**": "*",
    "^": "|",
    ">>>": "<<",
}
_WORDS = _both_ways("ceil,floor min,max true,false True,False")
# The same tokens elsewhere are pointers, type parameters, unpacking and signs.
_OPERATIONS = (
    "assignment_statement",
    "augmented_assignment",
    "augmented_assignment_expression",
    "binary_expression",
    "binary_operator",
    "boolean_operator",
    "comparison_operator",
    "dec_statement",
    "inc_statement",
    "update_expression",
)
_INTEGER = re.compile(r"(0x[0-9a-fA-F_]+|0b[01_]+|0|[1-9][0-9_]*)(n?)")
_GO_ERROR = re.compile(r"err\b|[\w.]*(Err|errors\.New)")


@dataclass(frozen=True)
class Mutant:
    source: Source
    node: Node
    new: str

    @property
    def id(self) -> str:
        return f"{self.source.name}:{line_of(self.node)}:{self.node.start_point.column + 1}"

    @property
    def change(self) -> str:
        old = text_of(self.node)
        if old.startswith(("throw", "raise", "return")):
            return f"{old.split()[0]} dropped"
        return f"{old} to {self.new}" if self.new else f"{old} dropped"

    @property
    def line(self) -> str:
        return self.source.text.splitlines()[line_of(self.node) - 1].decode().strip()

    @property
    def statement(self) -> Node | None:
        """The innermost one. Unless that starts, the change can have no effect."""
        return next(filter(is_statement, [self.node, *ancestors(self.node)]), None)

    def text(self) -> bytes:
        whole = self.source.text
        return whole[: self.node.start_byte] + self.new.encode() + whole[self.node.end_byte :]


def drawn(sources: Iterable[Source], seed: int) -> list[Mutant]:
    """All sites, shuffled. Each has one change, so any first few are a uniform sample."""
    changes = ((source, node, _replacement(source, node)) for source in sources for node in source.nodes)
    mutants = [Mutant(source, node, new) for source, node, new in changes if new is not None]
    random.Random(seed).shuffle(mutants)
    return mutants


def _replacement(source: Source, node: Node) -> str | None:
    parent = node.parent.type if node.parent else ""
    if node.type in _OPERATORS and parent in _OPERATIONS:
        # Python's `/` makes a float, which would fail for that reason alone.
        return "//" if (source.ending, node.type) == (".py", "*") else _OPERATORS[node.type]
    match node.type:
        case "!" | "not" if parent in ("unary_expression", "not_operator"):
            return ""
        case "true" | "false":
            return _WORDS[text_of(node)]
        case "identifier" | "property_identifier" if parent in ("call", "call_expression", "member_expression"):
            is_function = parent != "member_expression" or text_of(node.parent).startswith("Math.")
            return _WORDS.get(text_of(node)) if is_function else None
        case "number" | "integer" | "int_literal" if literal := _INTEGER.fullmatch(text_of(node)):
            return f"{int(literal[1], 0) + 1}{literal[2]}"
        case "throw":
            return "void"
        case "raise_statement":
            return "pass"
        case "return_statement" if source.ending == ".go":
            return _without_error_return(node)
    return None


def _without_error_return(statement: Node) -> str | None:
    """Go's `throw`. The error stays in use, or most of these would not compile."""
    results = statement.named_children[0].named_children if statement.named_children else []
    last = text_of(results[-1]) if results else ""
    is_guarded = any(node.type == "if_statement" for node in ancestors(statement))
    return f"_ = {last}" if is_guarded and _GO_ERROR.match(last) else None
