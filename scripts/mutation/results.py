"""What has been measured so far, kept on disk so that a run can be resumed."""

import json
import sys
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, Self

from mutation.coverage import Coverage
from mutation.trials import Outcome, Verdict


@dataclass
class Results:
    settings: dict[str, Any]
    coverage: dict[str, Coverage] = field(default_factory=dict)
    """By trial, of the unchanged library. It is there once that has passed both."""
    vectors_seconds: float = 0
    """How long it took over the vectors."""
    outcomes: dict[str, dict[str, Outcome]] = field(default_factory=dict)
    """By mutant and trial."""
    unbuilt: list[str] = field(default_factory=list)

    @classmethod
    def load(cls, file: Path, settings: dict[str, Any]) -> Self:
        if not file.exists():
            return cls(settings)
        stored = json.loads(file.read_text())
        if differing := [key for key, value in settings.items() if stored["settings"].get(key) != value]:
            sys.exit(f"{file} was measured with another {' and '.join(differing)}; choose another --work folder")
        coverage = {trial: Coverage(**fields) for trial, fields in stored["coverage"].items()}
        outcomes = {
            mutant: {trial: Outcome(Verdict(verdict), detail) for trial, (verdict, detail) in by_trial.items()}
            for mutant, by_trial in stored["outcomes"].items()
        }
        return cls(settings, coverage, stored["vectors_seconds"], outcomes, stored["unbuilt"])

    def save(self, file: Path) -> None:
        partial = file.with_suffix(".partial")
        partial.write_text(json.dumps(asdict(self)))
        partial.replace(file)
