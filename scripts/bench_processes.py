"""Prints what child codecs and supervision cost, as ratios within one run.

It needs `sszdiff setup fastssz chainsafe remerkleable`."""

import os
import statistics
import subprocess
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path

from common import sszdiff

ROUNDS = 5
SECONDS = 1
RUST = "ethereum_ssz,libssz,ssz_rs,milhouse"
# The bare loops ask no probes.
PROBES = (
    "prove,prove-multi,prove-compressed,verify,verify-multi,root-keccak,"
    "to-json,from-json,equals,path-index,size-bounds,edit-and-read"
)


def rate(iterations: int, *arguments: str) -> float:
    """Inputs a second on one worker, start-up left out."""
    with tempfile.TemporaryDirectory() as folder:
        fixed = ["--workers", "1", "--seed", "1", "--max-issues", "0", "--iterations", str(iterations)]
        run = sszdiff("run", "--report-dir", folder, *fixed, *arguments)
    return float(max(codec["inputs"] for codec in run["codecs"].values()) / run["seconds"])


def folder_of(codec: str) -> Path:
    version = next(listed["version"] for listed in sszdiff("codecs") if listed["name"] == codec)
    caches = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache"))
    return Path(os.environ.get("SSZDIFF_CACHE", caches / "sszdiff")) / f"{codec}@{version}"


def newest(paths: Iterable[Path]) -> Path:
    """Other releases of sszdiff may have left their adapters in the cache."""
    return max(paths, key=lambda path: path.stat().st_mtime)


def bare_go_rate() -> float:
    structure = sszdiff("types", "BeaconVote", "--definitions")[0]["type"]["structure"]
    listing = newest(path for path in folder_of("fastssz").glob("builds/*/*.types") if structure in path.read_text())
    command = [str(listing.with_suffix(".child")), "-bare", structure, bytes(range(112)).hex(), str(SECONDS)]
    return float(subprocess.check_output(command))


def bare_javascript_rate() -> float:
    return float(subprocess.check_output(["node", newest(folder_of("chainsafe").glob("adapter-*/bare.mjs"))]))


def show(what: str, ours: Callable[[], float], beside: Callable[[], float]) -> None:
    ratios = [ours() / beside() for _ in range(ROUNDS)]
    print(f"{what}: {statistics.median(ratios):.0%} ({min(ratios):.0%} to {max(ratios):.0%})", flush=True)


def main() -> None:
    votes = ["--types", "BeaconVote", "--mix", "100,0,0", "--skip", PROBES]
    show("a Go child, of a bare Go loop", lambda: rate(100_000, "--codecs", "fastssz", *votes), bare_go_rate)
    show(
        "a JavaScript child, of a bare JavaScript loop",
        lambda: rate(100_000, "--codecs", "chainsafe", *votes),
        bare_javascript_rate,
    )
    show(
        "the Rust codecs with remerkleable, of their rate alone",
        lambda: rate(80_000, "--codecs", f"{RUST},remerkleable"),
        lambda: rate(80_000, "--codecs", RUST),
    )
    show(
        "with a supervisor and metrics, of the rate without",
        lambda: rate(80_000, "--metrics", "0"),
        lambda: rate(80_000, "--no-supervisor"),
    )


if __name__ == "__main__":
    main()
