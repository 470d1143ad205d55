#!/bin/sh
# Checks the Python adapters. The tools are installed into the scratch folder.
set -eu
mkdir -p "${1:?scratch folder}"
tools=$(cd "$1" && pwd)/python-lint
cd "$(dirname "$0")"

if [ ! -d "$tools" ]; then
    # Each is tried by running it, because pyenv has a shim on PATH even for a version that is not active.
    for python in python3.12 python3 "${PYENV_ROOT:-$HOME/.pyenv}"/versions/3.12*/bin/python ""; do
        "$python" -c 'import sys; sys.exit(sys.version_info < (3, 12))' 2>/dev/null && break
    done
    "${python:?install Python 3.12 or later}" -m venv "$tools"
fi
"$tools/bin/python" -m pip install --quiet --disable-pip-version-check ruff==0.17.8 mypy==2.5.0

"$tools/bin/ruff" check --no-cache .
"$tools/bin/ruff" format --no-cache --diff .
"$tools/bin/mypy" --strict --python-version 3.12 --cache-dir "$tools/mypy-cache" .
