"""Kills a campaign with SIGKILL at random moments, fills its disk, and resumes it each time. The
result must equal an unbroken run's, with no file half written and no process left behind.

The full disk is a small tmpfs, so the script runs as root in a mount namespace of its own:
    unshare --mount python3 scripts/check_resume.py [KILLS]"""

import json
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from common import BINARY, Tally, outcome, sszdiff


def processes_in(folder: Path) -> list[str]:
    found = []
    for process in Path("/proc").glob("[0-9]*"):
        try:
            if (process / "cwd").resolve(strict=True) == folder:
                found.append(process.name)
        except OSError:
            continue
    return found


def damaged_files(report: Path) -> list[Path]:
    damaged = []
    for file in [*report.glob("runs/*.json"), *report.glob("issues/[a-z]*/issue.json")]:
        try:
            json.loads(file.read_text())
        except ValueError:
            damaged.append(file)
    return damaged + [it for it in report.glob("issues/[a-z]*") if not (it / "README.md").exists()]


def main() -> None:
    kills = int(sys.argv[1]) if len(sys.argv) > 1 else 50
    tally, rng = Tally(), random.Random(1)
    flags = ["run", "--types", "shape.*", "--known", "none", "--seed", "3"]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name).resolve()
        disk = folder / "disk"
        disk.mkdir()
        subprocess.run(["mount", "-t", "tmpfs", "-o", "size=4m", "tmpfs", disk], check=True)
        report = disk / "report"
        # The run has no end in sight until the kills are over, so that each one hits it.
        command = [BINARY, *flags, "--resume", "--report-dir", str(report), "--duration", "1h"]
        for _ in range(kills):
            child = subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL)
            time.sleep(rng.choice([0.1, 1.0, 3.0]) * rng.uniform(0.1, 1.3))
            child.kill()
            tally.compare("the killed run's status", child.wait(), -9)
            deadline = time.monotonic() + 5
            while processes_in(folder) and time.monotonic() < deadline:
                time.sleep(0.01)
            tally.compare("what a kill leaves", (processes_in(folder), damaged_files(report)), ([], []))

        subprocess.run(["cp", "/dev/zero", disk / "filler"], check=False, stderr=subprocess.DEVNULL)
        full = subprocess.run(command, check=False, capture_output=True, text=True)
        said = "No space left" in full.stderr
        tally.compare("a full disk", (full.returncode, said, damaged_files(report)), (2, True, []))
        (disk / "filler").unlink()

        done = max(
            (end for file in report.glob("runs/*.json") for _, end in json.loads(file.read_text())["done"]), default=0
        )
        flags += ["--iterations", str(done + 100_000)]
        resumed = sszdiff(*flags, "--resume", "--report-dir", report)
        whole = sszdiff(*flags, "--report-dir", folder / "whole")
        print(f"{done} inputs were done between {kills} kills")
        tally.compare("the resumed run", outcome(resumed), outcome(whole))
        subprocess.run(["umount", disk], check=True)
    tally.finish("resume")


if __name__ == "__main__":
    main()
