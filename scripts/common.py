"""What the checks against outside implementations and data share."""

import importlib
import json
import os
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from types import ModuleType
from typing import Any

PRESETS = ("mainnet", "minimal")
BINARY = os.environ.get("SSZDIFF", str(Path(__file__).parents[1] / "target/release/sszdiff"))


def sszdiff(*arguments: str | Path) -> Any:
    """The JSON that a command prints. Exit status 1 is an answer, not a failure."""
    done = subprocess.run([BINARY, *arguments, "--json"], stdout=subprocess.PIPE, check=False)
    if done.returncode not in (0, 1):
        sys.exit(f"sszdiff {arguments[0]} failed with status {done.returncode}")
    return json.loads(done.stdout)


def forks() -> list[str]:
    """Every fork that the executable spec has, so that a new one fails the checks. A draft of one EIP is none."""
    folder = Path(importlib.import_module("eth_consensus_specs").__path__[0])
    names = sorted(module.parent.name for module in folder.glob("*/mainnet.py"))
    return [name for name in names if not name.startswith("eip")]


def specs() -> Iterator[tuple[str, str, ModuleType]]:
    """Each preset and fork of the executable spec, with its module."""
    for preset in PRESETS:
        for fork in forks():
            yield preset, fork, importlib.import_module(f"eth_consensus_specs.{fork}.{preset}")


class Tally:
    """Counts comparisons, and fails the script if one differs or none was made."""

    def __init__(self) -> None:
        self.passed = 0
        self.failed = 0

    def compare(self, what: object, ours: object, theirs: object) -> None:
        if ours == theirs:
            self.passed += 1
        else:
            self.failed += 1
            print(f"DIFFERS {what}: {str(ours)[:200]} here, {str(theirs)[:200]} there")

    def finish(self, name: str) -> None:
        print(f"{name}: {self.passed} passed, {self.failed} failed")
        sys.exit(1 if self.failed or not self.passed else 0)


def outcome(run: dict[str, Any]) -> object:
    """What must be equal however a campaign was divided or interrupted."""
    counters = {key: value for key, value in run.items() if isinstance(value, int)}
    issues = sorted((issue["id"], issue["hits"]) for issue in run["issues"])
    codecs = {name: (codec["operations"], codec["rules"]) for name, codec in run["codecs"].items()}
    return counters, issues, codecs
