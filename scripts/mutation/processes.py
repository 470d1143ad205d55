"""Runs commands that a mutant may keep from ending."""

import subprocess
import time
from collections.abc import Callable
from pathlib import Path

_SECONDS_TO_BUILD = 600
_SECONDS_BETWEEN_LOOKS = 0.1


def status_of(command: list[str | Path], log: Path, seconds: float, is_decided: Callable[[], object]) -> int | None:
    """`None` if the command was ended, because its result was decided or its time was up."""
    deadline = time.monotonic() + seconds
    with log.open("w") as output, subprocess.Popen(command, stdout=output, stderr=output) as process:
        try:
            while process.poll() is None and not is_decided() and time.monotonic() < deadline:
                time.sleep(_SECONDS_BETWEEN_LOOKS)
            return process.poll()
        finally:
            # No child of sszdiff outlives it.
            process.kill()


def succeeds(*command: str | Path) -> bool:
    try:
        return subprocess.run(command, capture_output=True, timeout=_SECONDS_TO_BUILD, check=False).returncode == 0
    except subprocess.TimeoutExpired:
        return False
