"""Compiles a library's source text into the classes and functions that the child calls."""

import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from types import ModuleType
from typing import Any

from failures import is_refusal
from library import CALL_PARAMETERS, Library
from plain import Reader, plain_reader
from readers import plain_form
from source import SourceWriter, function
from ssz_type import CONTAINERS, SEQUENCES, UNIONS, InexpressibleError, Kind, SszType, TypeRefusedError

type Call = Callable[..., Any]


@dataclass(frozen=True)
class Subject:
    """One type, ready for cases."""

    runtime: "Runtime"
    ty: SszType
    declared: Any
    """The library's class or sedes."""
    read_plain: Reader
    build: Call

    @cached_property
    def plain_form(self) -> Call:
        """The function from the library's value to its plain form."""
        return self.runtime.compile("value", [f"return {plain_form(self.runtime.writer, self.ty, 'value')}"])


class Runtime:
    def __init__(self, library: Library) -> None:
        self.library = library
        self.writer = SourceWriter(library)
        # pydantic looks up the module of each class that it makes.
        module = ModuleType(f"generated{id(self)}")
        sys.modules[module.__name__] = module
        self._scope = vars(module)
        self._subjects: dict[SszType, Subject] = {}
        exec("\n".join(["import json", *library.import_lines()]), self._scope)
        self.calls: dict[str, Call] = {
            name: self.compile(CALL_PARAMETERS[name], [f"return {call}"]) for name, call in library.calls.items()
        }

    def compile(self, parameters: str, body: list[str]) -> Call:
        for name in self.writer.functions.keys() - self._scope.keys():
            exec(self.writer.functions[name], self._scope)
        defined: dict[str, Call] = {}
        exec(function("compiled", parameters, body), self._scope, defined)
        return defined["compiled"]

    def subject(self, ty: SszType) -> Subject:
        if ty not in self._subjects:
            builders = [self.subject(part).build for part in ty.parts]
            self._subjects[ty] = Subject(self, ty, self._declare(ty), plain_reader(ty), self._builder(ty, builders))
        return self._subjects[ty]

    def _declare(self, ty: SszType) -> Any:
        name = self.writer.name(ty)
        declaration = self.writer.declarations.get(ty, "")
        try:
            exec(declaration, self._scope)
        except Exception as error:
            if not is_refusal(error):
                raise
            # The spec does not say when classic unions are compatible, and libraries take it that they never are.
            if ty.kind is Kind.COMPATIBLE_UNION and ty.holds(Kind.UNION):
                raise InexpressibleError("it has a classic union in a compatible one") from error
            raise TypeRefusedError(f"{error!r}, for {declaration.strip()}") from error
        return eval(name, self._scope)

    def _builder(self, ty: SszType, builders: list[Call]) -> Call:
        """The function from what `read_plain` returns to the library's value."""
        if ty.kind in SEQUENCES:
            contents = ["[parts[0](element) for element in plain]"]
        elif ty.kind in CONTAINERS:
            contents = [f"parts[{index}](plain[{index}])" for index in range(len(builders))]
        elif ty.kind in UNIONS:
            contents = [f"parts[{ty.keys}.index(plain[0])](plain[1])"]
        else:
            contents = ["plain"]
        construction = self.writer.construction(ty, contents, selector="plain[0]")
        builder: Call = self.compile("parts", [f"return lambda plain: {construction}"])(builders)
        return builder
