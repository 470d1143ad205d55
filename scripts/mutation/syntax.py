"""A library's source file as statements and functions, alike for JavaScript, Python and Go."""

from collections.abc import Iterator
from functools import cached_property
from pathlib import PurePath

import tree_sitter_go
import tree_sitter_javascript
import tree_sitter_python
from tree_sitter import Language, Node, Parser

_GRAMMARS = {".go": tree_sitter_go, ".js": tree_sitter_javascript, ".py": tree_sitter_python}
_BLOCKS = ("block", "statement_block", "statement_list", "switch_case", "switch_default")
_FUNCTIONS = ("function_declaration", "function_definition", "method_declaration", "method_definition")
_CLASSES = ("class_declaration", "class_definition")
_STATEMENT_ENDINGS = ("_statement", "_declaration", "_definition")


class Source:
    def __init__(self, name: str, text: bytes) -> None:
        self.name = name
        """Its path within the library."""
        self.text = text
        self.ending = PurePath(name).suffix
        self._tree = Parser(Language(_GRAMMARS[self.ending].language())).parse(text)

    @cached_property
    def nodes(self) -> list[Node]:
        """In the order of the text, each before its children."""
        found, pending = [], [self._tree.root_node]
        while pending:
            found.append(pending.pop())
            pending += reversed(found[-1].children)
        return found

    @cached_property
    def statements(self) -> list[Node]:
        """Those inside functions. What runs while a library loads says nothing of a campaign."""
        return [node for node in self.nodes if is_statement(node) and any(map(_is_function, ancestors(node)))]

    def public_functions(self) -> Iterator[tuple[str, Node]]:
        """Each one's name and its first statement."""
        for function in filter(_is_function, self.nodes):
            names = _names_of(function)
            inside = (node for node in self.statements if function.start_byte < node.start_byte < function.end_byte)
            if self._is_public(function, names) and (first := next(inside, None)):
                yield ".".join(names), first

    def _is_public(self, function: Node, names: list[str]) -> bool:
        if self.ending == ".go":
            return all(name[0].isupper() for name in names)
        if self.ending == ".js":
            is_exported = any(node.type == "export_statement" for node in list(ancestors(function))[:1])
            return is_exported or (function.type == "method_definition" and not names[-1].startswith("#"))
        is_local = len(names) == 1 and any(map(_is_function, ancestors(function)))
        return not is_local and (not names[-1].startswith("_") or names[-1].endswith("__"))


def text_of(node: Node | None) -> str:
    return node.text.decode() if node and node.text else ""


def line_of(node: Node) -> int:
    return node.start_point.row + 1


def ancestors(node: Node) -> Iterator[Node]:
    while node.parent:
        node = node.parent
        yield node


def is_statement(node: Node) -> bool:
    if not node.type.endswith(_STATEMENT_ENDINGS) or node.parent is None or node.parent.type not in _BLOCKS:
        return False
    if node.type != "expression_statement":
        return True
    # Python makes no code for a docstring or a bare annotation.
    content = node.children[0]
    return content.type != "string" and (content.type != "assignment" or bool(content.child_by_field_name("right")))


def _is_function(node: Node) -> bool:
    return node.type in _FUNCTIONS


def _names_of(function: Node) -> list[str]:
    """That of its class or receiver, if it has one, and its own."""
    name = text_of(function.child_by_field_name("name"))
    if receiver := function.child_by_field_name("receiver"):
        return [text_of(receiver).split("[")[0].strip("()").split()[-1].lstrip("*"), name]
    holder = next((node for node in ancestors(function) if node.type in _CLASSES or _is_function(node)), None)
    return [text_of(holder.child_by_field_name("name")), name] if holder and holder.type in _CLASSES else [name]
