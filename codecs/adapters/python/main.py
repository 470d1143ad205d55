"""Serves one Python codec: `VENV/bin/python main.py CODEC`. Its file is `CODEC_codec.py`, which has a `LIBRARY`.

Two of the packages import as `ssz`, so each codec needs a virtual environment of its own.
"""

import os
import sys
from importlib import import_module
from importlib.metadata import PackageNotFoundError
from importlib.util import find_spec

from child import Child
from library import Library


def main(arguments: list[str]) -> None:
    module = f"{''.join(arguments).replace('-', '_')}_codec"
    if len(arguments) != 1 or not module.isidentifier() or find_spec(module) is None:
        sys.exit(f"usage: main.py CODEC; there is no {module}.py")
    # Whatever a library prints must stay out of the frames, even as it is imported or from native code.
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    sys.stdout = sys.stderr
    library: Library = import_module(module).LIBRARY
    try:
        child = Child(library)
    except PackageNotFoundError:
        sys.exit(f"{library.package} is not installed for this Python; run `sszdiff setup {library.name}`")
    child.serve(sys.stdin.buffer, replies)


if __name__ == "__main__":
    main(sys.argv[1:])
