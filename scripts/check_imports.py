"""Fails if the source files of a Rust crate import each other in a circle.

Usage: check_imports.py

A file imports the file that defines each name in its `use` lines and `crate::` or `super::` paths.
Declaring or re-exporting a module is no import. A file may use its own parent module's items,
since that is how Rust spreads one type's methods over several files.
"""

import graphlib
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

PROJECT = Path(__file__).parents[1]
Module = tuple[str, ...]
USE = re.compile(r"^\s*(pub(?:\([\w ]+\))? )?use ([^;]+);", re.MULTILINE)
INLINE_PATH = re.compile(r"(?<![$\w:])(?:crate|super)(?:::\w+)+")


def expand(tree: str) -> Iterator[list[str]]:
    """The paths of a `use` tree, such as `a::{b, c::{d, e}}`."""
    group = re.search(r"([\w:]*)\{([^{}]*)\}", tree)
    if group is None:
        yield from (path.split()[0].split("::") for path in tree.split(",") if path.strip())
        return
    members = ",".join(group[1] + it.strip() for it in group[2].split(",") if it.strip())
    yield from expand(tree[: group.start()] + members + tree[group.end() :])


class Crate:
    def __init__(self, source: Path) -> None:
        self.code: dict[Module, str] = {}
        for file in source.rglob("*.rs"):
            parts = file.relative_to(source).with_suffix("").parts
            code = file.read_text().split("#[cfg(test)]\nmod tests {")[0]
            module = parts[:-1] if parts[-1] in ("mod", "lib", "main") else parts
            if parts[-1] != "tests":
                self.code[module] = re.sub(r"^\s*//.*$", "", code, flags=re.MULTILINE)

    def defining(self, module: Module, path: list[str]) -> Module | None:
        """The module that defines `path` as `module` sees it, or None for another crate's item."""
        first, *rest = path
        within = {"crate": (), "super": module[:-1], "self": module}.get(first, (*module, first))
        if within in self.code:
            return (self.defining(within, rest) or within) if rest else within
        for _, tree in USE.findall(self.code[module]):
            for imported in expand(tree):
                if imported[-1] == first and imported[0] != first:
                    return self.defining(module, imported + rest)
        return None

    def imports(self, module: Module) -> set[Module]:
        code = self.code[module]
        body = USE.sub("", code)
        paths = [path.split("::") for path in INLINE_PATH.findall(body)]
        for visibility, tree in USE.findall(code):
            used = (it for it in expand(tree) if re.search(rf"\b{re.escape(it[-1])}\b", body))
            paths += used if visibility else expand(tree)
        found = (self.defining(module, path) for path in paths)
        return {it for it in found if it is not None and it != module[: len(it)]}


def main() -> None:
    listed = subprocess.check_output(["git", "ls-files", "*Cargo.toml"], cwd=PROJECT, text=True)
    circles = []
    for manifest in listed.split():
        source = (PROJECT / manifest).parent / "src"
        crate = Crate(source)
        graph = {module: crate.imports(module) for module in crate.code}
        try:
            graphlib.TopologicalSorter(graph).prepare()
        except graphlib.CycleError as error:
            names = " -> ".join("::".join(module) for module in reversed(error.args[1]))
            circles.append(f"{source.relative_to(PROJECT)}: {names}")
    if circles:
        sys.exit("error: these modules import each other in a circle:\n" + "\n".join(circles))


if __name__ == "__main__":
    main()
