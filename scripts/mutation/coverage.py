"""Which statements of a library ran."""

from collections.abc import Iterable
from dataclasses import dataclass

from mutation.mutants import Mutant
from mutation.syntax import Source, line_of


@dataclass(frozen=True)
class Coverage:
    missed: dict[str, list[int]]
    """For each file, the offsets of the statements that never started."""

    def reaches(self, mutant: Mutant) -> bool:
        statement = mutant.statement
        return statement is None or statement.start_byte not in self.missed[mutant.source.name]

    def lines(self, sources: Iterable[Source]) -> tuple[int, int]:
        """Of the lines on which a statement starts, how many ran, and how many there are."""
        ran, every = set(), set()
        for source in sources:
            missed = set(self.missed[source.name])
            for statement in source.statements:
                every.add((source.name, line_of(statement)))
                if statement.start_byte not in missed:
                    ran.add((source.name, line_of(statement)))
        return len(ran), len(every)

    def never_called(self, source: Source) -> list[str]:
        return [name for name, first in source.public_functions() if first.start_byte in self.missed[source.name]]
