"""Serves one Python codec: `VENV/bin/python main.py CODEC`.

Two of the packages import as `ssz`, so each codec needs a virtual environment of its own.
"""

import sys
from importlib.metadata import PackageNotFoundError

from child import Child
from py_ssz_codec import PY_SSZ
from pyspec_codec import PYSPEC
from remerkleable_codec import REMERKLEABLE

LIBRARIES = {library.name: library for library in (REMERKLEABLE, PY_SSZ, PYSPEC)}


def main(arguments: list[str]) -> None:
    if len(arguments) != 1 or arguments[0] not in LIBRARIES:
        sys.exit(f"usage: main.py {'|'.join(LIBRARIES)}")
    library = LIBRARIES[arguments[0]]
    # Whatever a library prints must stay out of the frames.
    replies, sys.stdout = sys.stdout.buffer, sys.stderr
    try:
        child = Child(library)
    except PackageNotFoundError:
        sys.exit(f"{library.package} is not installed for this Python; run `sszdiff setup {library.name}`")
    child.serve(sys.stdin.buffer, replies)


if __name__ == "__main__":
    main(sys.argv[1:])
