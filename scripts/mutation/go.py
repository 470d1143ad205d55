"""dynamic-ssz by reflection, which needs no generated code and so is quick to build again."""

import hashlib
import os
import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path

from check_planted import copy_of, output_of
from common import BINARY
from mutation.library import Library, environment
from mutation.processes import succeeds
from mutation.syntax import line_of

_CODEC = "dynamic-ssz"
_MODULE = "github.com/pk910/dynamic-ssz"
_BLOCK = re.compile(rf"^{re.escape(_MODULE)}/(\S+):(\d+)\.(\d+),(\d+)\.(\d+) \d+ 0$", re.MULTILINE)


def _seal(child: Path) -> None:
    """sszdiff builds a child again if it does not have the digest that lies beside it."""
    child.with_suffix(".sha256").write_text(hashlib.sha256(child.read_bytes()).hexdigest())


class DynamicSsz(Library):
    codecs = f"{_CODEC}@local"
    mutants = 30
    iterations = 200000

    def build(self) -> bool:
        return succeeds(BINARY, "setup", f"{_CODEC}@{self.copies[0]}")

    def with_counters(self) -> AbstractContextManager[None]:
        # Counters are written only by a program whose own package has some.
        flags = f"-cover -coverpkg={_MODULE}/...,sszdiff/adapter/program"
        return environment("GOFLAGS", f"{os.environ.get('GOFLAGS', '')} {flags}")

    def _install(self) -> list[Path]:
        copy = self.work / _CODEC
        return [copy if copy.exists() else copy_of({"codecs": [_CODEC], "module": _MODULE}, self.work)]

    def _files(self, folder: Path) -> list[Path]:
        """Those that a program which imports the library is built from, on this machine."""
        template = "{{if and .Module .Module.Main}}{{range .GoFiles}}{{$.Dir}}/{{println .}}{{end}}{{end}}"
        return [
            Path(file) for file in output_of("go", "list", "-deps", "-f", template, folder=folder).split("\n") if file
        ]

    @contextmanager
    def _recording(self, records: Path) -> Iterator[None]:
        children = (self.work / "cache").rglob("*.child")
        moved = {child: child.rename(child.with_suffix(".moved")) for child in list(children)}
        try:
            with self._standing_in(moved, {"GOCOVERDIR": str(records)}):
                for child in moved:
                    _seal(child)
                yield
        finally:
            for child, program in moved.items():
                program.replace(child)
                _seal(child)

    def _missed(self, records: Path) -> dict[str, list[int]]:
        profile = self.work / "profile.txt"
        output_of("go", "tool", "covdata", "textfmt", f"-i={records}", f"-o={profile}")
        never_run = defaultdict(list)
        for name, *numbers in _BLOCK.findall(profile.read_text()):
            never_run[name].append((tuple(map(int, numbers[:2])), tuple(map(int, numbers[2:]))))
        return {
            source.name: [
                node.start_byte
                for node in source.statements
                if any(
                    start <= (line_of(node), node.start_point.column + 1) < end for start, end in never_run[source.name]
                )
            ]
            for source in self.sources
        }
