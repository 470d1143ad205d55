"""Builds this working tree and an earlier commit from cold, and compares their builds and speeds.

Usage: bench_builds.py [COMMIT]

It takes about twenty minutes on two cores, and needs the machine to itself.
"""

import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

PROJECT = Path(__file__).parents[1]
DEFAULT_COMMIT = "548c5a5"
EXAMPLE = "examples/own-library"
ROUNDS = 5
BUILDS = ("cargo build --release", "cargo test")
CAMPAIGNS = {
    "Valid BeaconVotes in two libraries": "--types BeaconVote --codecs ethereum_ssz,libssz "
    "--mix 1,0,0 --iterations 600000",
    "The default campaign's first 60,000 inputs": "--iterations 60000",
    "The default campaign on small types, past its sweep": "--types shape.*,ssv.* "
    "--max-data-len 16384 --iterations 150000",
}


def cpu_seconds(command: list[str], folder: Path) -> float:
    """Runs a command, which must succeed, and gives the time of all of its processes."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    if done.returncode != 0:
        sys.exit(f"{' '.join(command)} failed in {folder}:\n{done.stdout}\n{done.stderr}")
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def copy_working_tree(to: Path) -> None:
    command = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]
    names = subprocess.check_output(command, cwd=PROJECT, text=True).split("\0")
    for name in names:
        if (PROJECT / name).is_file():
            (to / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(PROJECT / name, to / name, follow_symlinks=False)


def campaign_seconds(tree: Path, flags: str) -> float:
    with tempfile.TemporaryDirectory() as report:
        binary = str(tree / "target/release/sszdiff")
        common = ["--seed", "1", "--workers", "1", "--max-issues", "0", "--report-dir", report]
        return cpu_seconds([binary, "run", *flags.split(), *common], tree)


def print_row(name: str, now: float, earlier: float) -> None:
    print(f"| {name} | {now:.1f} | {earlier:.1f} | {now / earlier:.0%} |", flush=True)


def main() -> None:
    commit = sys.argv[1] if sys.argv[1:] else DEFAULT_COMMIT
    with tempfile.TemporaryDirectory() as folder:
        now, earlier = trees = (Path(folder) / "now", Path(folder) / "earlier")
        copy_working_tree(now)
        subprocess.run(["git", "clone", "--quiet", PROJECT, earlier], check=True)
        subprocess.run(["git", "checkout", "--quiet", commit], cwd=earlier, check=True)
        for tree in (*trees, now / EXAMPLE):
            cpu_seconds(["cargo", "fetch", "--locked"], tree)
        print(f"| CPU seconds | This tree | {commit} | Ratio |\n|---|--:|--:|--:|")
        for build in BUILDS:
            print_row(f"`{build}`", *(cpu_seconds(build.split(), tree) for tree in trees))
        for name, flags in CAMPAIGNS.items():
            # The two take turns, so that a busy moment hits neither alone.
            rounds = [[campaign_seconds(tree, flags) for tree in trees] for _ in range(ROUNDS)]
            print_row(name, *(statistics.median(times) for times in zip(*rounds, strict=True)))
        example = cpu_seconds(["cargo", "test"], now / EXAMPLE)
        print(f"| `cargo test` in `{EXAMPLE}` | {example:.1f} | | |")


if __name__ == "__main__":
    main()
