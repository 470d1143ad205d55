"""@chainsafe/ssz, as values and as trees."""

import json
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from mutation.library import Library, environment
from mutation.processes import succeeds
from mutation.syntax import Source

_PACKAGE = "node_modules/@chainsafe/ssz/lib"


class ChainSafe(Library):
    codecs = "chainsafe,chainsafe-tree"
    mutants = 100
    iterations = 25000

    def build(self) -> bool:
        return succeeds("node", self.copies[0] / "index.js")

    def _install(self) -> list[Path]:
        return [self._installed(codec, f"{codec}@*/{_PACKAGE}") for codec in self.codecs.split(",")]

    def _files(self, folder: Path) -> list[Path]:
        return [file for part in ("type", "viewDU", "value") for file in (folder / part).glob("*.js")]

    @contextmanager
    def _recording(self, records: Path) -> Iterator[None]:
        node = {records / "node": Path(shutil.which("node") or "node")}
        with (
            self._standing_in(node, {"NODE_V8_COVERAGE": str(records)}),
            environment("PATH", f"{records}{os.pathsep}{os.environ['PATH']}"),
        ):
            yield

    def _missed(self, records: Path) -> dict[str, list[int]]:
        scripts = [script for file in records.glob("*.json") for script in json.loads(file.read_text())["result"]]
        missed = {}
        for source in self.sources:
            loads = (script for script in scripts if script["url"].endswith(f"{_PACKAGE}/{source.name}"))
            ran = {offset for script in loads for offset in _started(source, script["functions"])}
            missed[source.name] = [node.start_byte for node in source.statements if node.start_byte not in ran]
        return missed


def _started(source: Source, functions: list[Any]) -> Iterator[int]:
    """V8 counts UTF-16 units, and a range overrides those that hold it."""
    has_run = bytearray(len(source.text))
    ranges = [(it["startOffset"], it["endOffset"], it["count"]) for function in functions for it in function["ranges"]]
    for start, end, count in sorted(ranges, key=lambda it: it[0] - it[1]):
        has_run[start:end] = bytes([count > 0]) * (end - start)
    for statement in source.statements:
        if has_run[len(source.text[: statement.start_byte].decode().encode("utf-16-le")) // 2]:
            yield statement.start_byte
