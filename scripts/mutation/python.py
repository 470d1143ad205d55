"""remerkleable."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from mutation.library import Library
from mutation.processes import succeeds
from mutation.syntax import line_of


class Remerkleable(Library):
    codecs = "remerkleable"
    mutants = 40
    iterations = 12000

    def build(self) -> bool:
        package = self.copies[0]
        # Python knows a changed file by its size and the second of its change, and a mutant may share both.
        shutil.rmtree(package / "__pycache__", ignore_errors=True)
        modules = ", ".join(f"remerkleable.{Path(source.name).stem}" for source in self.sources)
        return succeeds(package.parents[3] / "bin/python", "-E", "-c", f"import {modules}")

    def _install(self) -> list[Path]:
        return [self._installed(self.codecs, "remerkleable@*/venv/lib/*/site-packages/remerkleable")]

    def _files(self, folder: Path) -> list[Path]:
        # virtual.py does not load as released, so none of its mutants would.
        return [file for file in folder.glob("*.py") if not file.name.startswith(("test_", "virtual."))]

    @contextmanager
    def _recording(self, records: Path) -> Iterator[None]:
        package = self.copies[0]
        shutil.copy(Path(__file__).with_name("trace_lines.py"), package.parent)
        hook = package.with_name("trace_lines.pth")
        hook.write_text(f"import trace_lines; trace_lines.start({str(package)!r}, {str(records)!r})\n")
        try:
            yield
        finally:
            hook.unlink()

    def _missed(self, records: Path) -> dict[str, list[int]]:
        ran = {note for file in records.iterdir() for note in file.read_text().splitlines()}
        return {
            source.name: [
                node.start_byte
                for node in source.statements
                if ran.isdisjoint(f"{source.name} {line}" for line in range(line_of(node), node.end_point.row + 2))
            ]
            for source in self.sources
        }
