"""Plants the faults of planted.toml in copies of the real libraries: no known entry may hide one.

Usage: check_planted.py [CODEC..]
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path
from typing import Any

from common import BINARY, Tally, sszdiff

PROJECT = Path(__file__).parents[1]
ITERATIONS = 1500
# No fault here needs a larger input, and the sweep's largest cases would take most of the time.
MAX_DATA_LEN = "65536"
Table = dict[str, Any]


def output_of(*command: str | Path, folder: Path = PROJECT) -> str:
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        sys.exit(f"{command} failed:\n{done.stderr}")
    return done.stdout


def shipped_list() -> str:
    return "".join(path.read_text() for path in sorted((PROJECT / "reporter/known").iterdir()))


def pinned_version(codec: str) -> str:
    entries = tomllib.loads(shipped_list())["known"]
    return str(next(entry["versions"][0] for entry in entries if entry["codec"] == codec))


def write_list_for_checkouts(file: Path) -> None:
    """The shipped entries, each for a checkout too."""
    file.write_text(shipped_list().replace("\nversions = [", '\nversions = ["local", '))


def copy_of(library: Table, scratch: Path) -> Path:
    """A folder with the library's sources, which may be changed."""
    codec: str = library["codecs"][0]
    if "installed" in library:
        output_of(BINARY, "setup", codec)
        return next((scratch / "cache").glob(library["installed"]))
    copy = Path(tempfile.mkdtemp(dir=scratch)) / codec
    if "module" in library:
        module = f"{library['module']}@v{pinned_version(codec)}"
        downloaded = json.loads(output_of("go", "mod", "download", "-json", module, folder=scratch))
        shutil.copytree(downloaded["Dir"], copy)
        output_of("chmod", "-R", "u+w", copy)
        return copy
    for package in json.loads(output_of("cargo", "metadata", "--format-version=1"))["packages"]:
        if package["name"] in library["crates"]:
            shutil.copytree(Path(package["manifest_path"]).parent, copy / package["name"])
    members = json.dumps(library["crates"])
    (copy / "Cargo.toml").write_text(f'[workspace]\nresolver = "2"\nmembers = {members}\n')
    return copy


def plant(fault: Table, copy: Path) -> None:
    file = copy / fault["file"]
    if "create" in fault:
        with file.open("x") as created:
            created.write(fault["create"])
        return
    old, new = fault["replace"]
    if old not in file.read_text():
        sys.exit(f"{file} does not contain {old!r}")
    file.write_text(file.read_text().replace(old, new))


def new_issues(library: Table, codec: str, copy: Path, scratch: Path) -> list[list[Table]]:
    """For each of the library's faults, the new issues of a campaign on its types."""
    if "installed" not in library:
        output_of(BINARY, "setup", f"{codec}@{copy}")
        codec += "@local"
    found = []
    for fault in library["fault"]:
        run = sszdiff(
            *("run", "--codecs", codec, "--types", fault["types"], "--stats-every", "1h"),
            *(("--sweep",) if fault.get("sweep") else ("--iterations", str(fault.get("iterations", ITERATIONS)))),
            *("--max-data-len", MAX_DATA_LEN, "--seed", "1", "--known", scratch / "known.toml"),
            *("--report-dir", tempfile.mkdtemp(dir=scratch)),
        )
        found.append([issue for issue in run["issues"] if not issue["known"]])
    return found


def is_issue_of(fault: Table, issue: Table) -> bool:
    kind, operation, cause = fault["issue"]
    is_alike = kind in ("*", issue["kind"]) and operation == issue["operation"]
    return is_alike and issue["cause"].startswith(cause)


def check(library: Table, scratch: Path, tally: Tally) -> None:
    copy = copy_of(library, scratch)
    for codec in library["codecs"]:
        for issues in new_issues(library, codec, copy, scratch):
            tally.compare(f"{codec} as released", [issue["cause"] for issue in issues], [])
    for fault in library["fault"]:
        plant(fault, copy)
    for codec in library["codecs"]:
        found = new_issues(library, codec, copy, scratch)
        for fault, issues in zip(library["fault"], found, strict=True):
            print(f"{codec}, {fault['name']}: {[issue['cause'] for issue in issues]}", flush=True)
            tally.compare(fault["name"], any(is_issue_of(fault, issue) for issue in issues), True)


def main() -> None:
    tally = Tally()
    libraries = tomllib.loads((PROJECT / "scripts/planted.toml").read_text())["library"]
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        # Installed libraries are changed in place, so they are installed anew. Crates are not.
        (scratch / "cache").mkdir()
        crates = Path(os.environ.get("SSZDIFF_CACHE", scratch)) / "cargo-target"
        if crates.is_dir():
            (scratch / "cache/cargo-target").symlink_to(crates)
        os.environ["SSZDIFF_CACHE"] = str(scratch / "cache")
        write_list_for_checkouts(scratch / "known.toml")
        for library in libraries:
            if not sys.argv[1:] or library["codecs"][0] in sys.argv[1:]:
                check(library, scratch, tally)
    tally.finish("planted faults")


if __name__ == "__main__":
    main()
