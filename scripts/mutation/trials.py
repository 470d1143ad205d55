"""The two things that a mutant has to get past: a short campaign, and the official vectors."""

import json
import shutil
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple

from common import BINARY
from mutation.processes import status_of

# Large values would take most of a short campaign's time, and only valid inputs lead to edits, proofs and JSON.
CAMPAIGN = ("--types", "shape.*,ssv.*", "--max-data-len", "2048", "--mix", "70,27,3", "--timeout", "3s")
_SECONDS = 600


class Verdict(StrEnum):
    REPORTED = "reported"
    PASSED = "passed"
    NOT_REACHED = "not reached"
    """The unchanged library never starts the mutant's statement in this trial, so it was not run."""
    STOPPED = "stopped"
    """sszdiff gave up with an error, or was ended for taking too long. That is no report."""


class Outcome(NamedTuple):
    verdict: Verdict
    detail: str = ""


@dataclass(frozen=True)
class Trials:
    work: Path
    codecs: str
    vectors_folder: Path
    seed: int
    iterations: int
    vectors_seconds: float = _SECONDS
    """After which the vectors are taken to hang. `sszdiff vectors` would wait for every case in turn."""

    def vectors(self) -> Outcome:
        log = self.work / "vectors.log"
        status = status_of(self._command("vectors", self.vectors_folder), log, self.vectors_seconds, lambda: False)
        # A test suite that hangs has failed, so the baseline gets the benefit of the doubt.
        return Outcome(Verdict.REPORTED, "did not end") if status is None else _outcome(status, log)

    def campaign(self) -> Outcome:
        report, known_issues, log = self.work / "report", self.work / "known-issues", self.work / "campaign.log"
        shutil.rmtree(report, ignore_errors=True)
        # An issue that has its folder is not shrunk again.
        if known_issues.exists():
            shutil.copytree(known_issues, report / "issues")
        command = self._command(
            *("run", *CAMPAIGN, "--seed", str(self.seed), "--iterations", str(self.iterations)),
            *("--workers", "1", "--stats-every", "1h", "--report-dir", report),
        )
        status = status_of(command, log, _SECONDS, lambda: _first_new_issue(report))
        if issue := _first_new_issue(report):
            return Outcome(Verdict.REPORTED, issue)
        return Outcome(Verdict.STOPPED, "did not end") if status is None else _outcome(status, log)

    def keep_known_issues(self) -> None:
        """Those of the last campaign, which must have been on the unchanged library."""
        if (issues := self.work / "report/issues").exists():
            shutil.copytree(issues, self.work / "known-issues", dirs_exist_ok=True)

    def _command(self, *arguments: str | Path) -> list[str | Path]:
        return [BINARY, *arguments, "--codecs", self.codecs, "--known", self.work / "known.toml"]


def _outcome(status: int, log: Path) -> Outcome:
    if status in (0, 1):
        return Outcome(Verdict.REPORTED if status else Verdict.PASSED)
    return Outcome(Verdict.STOPPED, log.read_text(errors="replace").strip()[-300:])


def _first_new_issue(report: Path) -> str | None:
    log = report / "findings.log"
    # The last line may be half written.
    lines = log.read_text().split("\n")[:-1] if log.exists() else []
    new = (issue["signature"] for issue in map(json.loads, lines) if not issue["known"])
    return next((f"{it['codec']} {it['operation']}: {it['cause']}" for it in new), None)
