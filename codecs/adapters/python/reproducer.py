"""Answers SHOW: a program that does one operation with the library alone, and the script that runs it."""

import inspect
import json
import os
import re
import shlex
import struct
import textwrap
from importlib.metadata import distribution, distributions
from typing import NamedTuple

from case import Case
from json_mapping import as_written
from operations import EARLIER_OUTPUT
from paths import partial_tree
from plain import read_plain
from readers import plain_form
from source import SourceWriter, bytes_literal, function
from ssz_type import UnsupportedError
from steps import edits
from streams import OddPieces

_NAMES_WIDTH = 100

_MEMORY_CEILING = """\
if sys.platform == "linux":  # Stops a runaway allocation where sszdiff does.
    ceiling = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize() + {allowance}
    resource.setrlimit(resource.RLIMIT_AS, (ceiling, {hard_limit}))"""

_RUN_EARLIER = """\
for earlier in [{names}]:
{ceiling}
    try:
        earlier()
    except Exception:
        pass  # Only the state that it leaves in the library matters."""

_VERDICT = """\
def show(answer):
    return "rejects" if answer is None else {show}

try:
    actual = run()
    agrees = {agrees}
    answer = show(actual)
except MemoryError:
    agrees, answer = False, "runs out of memory"
except RecursionError:
    agrees, answer = False, "overflows its stack"
except Exception as error:
    agrees, answer = expected is None, f"rejects with {{error!r}}"
print("spec:   ", show(expected))
print("library:", answer)
print("AGREES" if agrees else "DIVERGES")
"""

_SCRIPT = """\
#!/bin/sh
set -eu
cd "$(dirname "$0")"
if [ ! -d venv ]; then
    for python in python3.12 python3 "${{PYENV_ROOT:-$HOME/.pyenv}}"/versions/3.12*/bin/python ""; do
        "$python" -c 'import sys; sys.exit(sys.version_info < (3, 12))' 2>/dev/null && break
    done
    "${{python:?install Python 3.12 or later}}" -m venv venv
fi
venv/bin/python -m pip install --quiet --disable-pip-version-check {requirements}
exec venv/bin/python repro.py
"""


class Shown(NamedTuple):
    """An operation that a program does."""

    operation: str
    case: Case


class _Expectation(NamedTuple):
    """The spec's answer, and how a program compares and prints answers, all as source."""

    literal: str
    agrees: str = "actual == expected"
    show: str = "answer"


def has_program(shown: Shown) -> bool:
    try:
        _statements(SourceWriter(shown.case.subject.runtime.library), shown)
    except UnsupportedError:
        return False
    return True


def reproducer(earlier: list[Shown], main: Shown, expected: bytes | None, version: str) -> list[tuple[str, str]]:
    library = main.case.subject.runtime.library
    # A writer of its own declares only what these types need, numbered from one.
    writer = SourceWriter(library)
    top = writer.name(main.case.subject.ty)
    run = function("run", "", _statements(writer, main))
    earlier_sections = _earlier_sections(writer, earlier)
    expectation = _expectation(main, expected)
    sections = [
        *writer.declarations.values(),
        *writer.functions.values(),
        f"T = {top}\nexpected = {expectation.literal}",
        *earlier_sections,
        run,
    ]
    used = set(re.findall(r"(?<![.\w])\w+", "\n".join(sections)))
    imports = [*(f"import {module}" for module in ("io", "json") if module in used), "import resource", "import sys"]
    if OddPieces.__name__ in used:
        imports.append("from typing import Any")
        sections.insert(0, inspect.getsource(OddPieces).rstrip())
    title = f"# `{main.operation}` in {library.package} {version}, against the SSZ specification."
    header = "\n".join([title, *imports, *library.import_lines(used)])
    ceiling = _MEMORY_CEILING.format(allowance=main.case.allowance, hard_limit="ceiling")
    verdict = _VERDICT.format(agrees=expectation.agrees, show=expectation.show)
    program = "\n\n".join([header, *sections, ceiling, verdict])
    requirement = os.environ.get("SSZDIFF_CHECKOUT") or f"{library.package}=={version}"
    requirements = shlex.join([requirement, *_dependencies(library.package)])
    return [("repro.py", program), ("run.sh", _SCRIPT.format(requirements=requirements))]


def _dependencies(package: str) -> list[str]:
    """The other packages of this environment, at their versions. One that came from a path or a URL has no release."""
    left_out = (distribution(package).name, "pip")
    released = (it for it in distributions() if it.read_text("direct_url.json") is None)
    return sorted(f"{it.name}=={it.version}" for it in released if it.name not in left_out)


def _expectation(shown: Shown, expected: bytes | None) -> _Expectation:
    in_hex = 'f"0x{answer.hex()}"'
    if expected is None:
        return _Expectation("None", show=in_hex)
    subject = shown.case.subject
    match shown.operation:
        case "to-json":
            written = as_written(subject.runtime.library.json_mapping, subject.ty, json.loads(expected))
            return _Expectation(f"{json.dumps(written, sort_keys=True)!r}  # In the library's own mapping.")
        case "path-index":
            return _Expectation(str(int(expected)))
        case "size-bounds":
            admits_every_size = "0 <= actual[0] <= expected[0] and actual[1] >= expected[1]"
            return _Expectation(str(struct.unpack("<QQ", expected)), admits_every_size)
    return _Expectation(bytes_literal(expected), show=in_hex)


def _earlier_sections(writer: SourceWriter, earlier: list[Shown]) -> list[str]:
    """The part of a program that defines the earlier operations and runs them."""
    if not earlier:
        return []
    functions = {}
    for number, shown in enumerate(earlier, start=1):
        name = f"earlier{number}_{shown.operation.replace('-', '_')}"
        functions[name] = function(name, "", [f"T = {writer.name(shown.case.subject.ty)}", *_statements(writer, shown)])
    # A hard limit, once lowered, could not be raised for the next operation.
    ceiling = _MEMORY_CEILING.format(
        allowance=max(shown.case.allowance for shown in earlier),
        hard_limit="resource.getrlimit(resource.RLIMIT_AS)[1]",
    )
    names = "\n    ".join(textwrap.wrap(", ".join(functions), _NAMES_WIDTH))
    return [*functions.values(), _RUN_EARLIER.format(names=names, ceiling=textwrap.indent(ceiling, "    "))]


def _statements(writer: SourceWriter, shown: Shown) -> list[str]:
    """The body of a function that returns the operation's result, or `None` for a refused proof."""
    operation, case = shown
    calls, ty = writer.library.calls, case.subject.ty
    data = f"data = {bytes_literal(case.data)}"
    decode = [data, f"value = {calls['decode']}"]
    encode_again = [
        "try:",
        f"    return bytes({calls['encode']})",
        "except (RecursionError, MemoryError):",
        "    raise",
        "except Exception:",
        '    return b""  # The decoder accepted what the encoder refuses.',
    ]
    root = f"return bytes({calls['root']})"
    call = calls.get(operation.replace("-", "_"))
    match operation:
        case "unmarshal":
            return [*decode, *encode_again]
        case "unmarshal-stream":
            stream = "stream = io.BufferedReader(OddPieces(io.BytesIO(data)))"
            return [data, stream, f"value = {calls['read']}", *encode_again]
        case "root":
            return [*decode, root]
        case "default-root":
            return [f"value = {calls['default']}", root]
        case "marshal":
            return [_build(writer, case), f"return bytes({calls['encode']})"]
        case "size":
            return [_build(writer, case), f'return int({call}).to_bytes(8, "little")']
        case "built-root":
            return [_build(writer, case), root]
        case "marshal-append":
            return [
                _build(writer, case),
                "stream = io.BytesIO()",
                f"stream.write({EARLIER_OUTPUT!r})",
                calls["write"],
                f"return stream.getvalue().removeprefix({EARLIER_OUTPUT!r})",
            ]
        case "marshal-stream":
            return [
                _build(writer, case),
                "written = io.BytesIO()",
                "with io.BufferedWriter(OddPieces(written)) as stream:",
                f"    {calls['write']}",
                "return written.getvalue()",
            ]
        case "prove" | "prove-multi":
            return [*decode, f"indices = {case.indices}", f'return b"".join({call})']
        case "verify" | "verify-multi":
            return [
                f"root = {bytes_literal(bytes.fromhex(case.request['root']))}",
                f"indices = {case.indices}",
                *_node_list(case, "leaves"),
                *_node_list(case, "proof"),
                f'return b"" if {call} else None',
            ]
        case "edit" | "edit-and-read":
            return [*decode, *edits(writer, ty, case.request["steps"])]
        case "read":
            return [*decode, f"return {plain_form(writer, ty, 'value')}"]
        case "to-json":
            return [*decode, f"return json.dumps(json.loads({call}), sort_keys=True)"]
        case "from-json":
            return [f"text = {case.json_text!r}", f"value = {call}", *encode_again]
        case "equals":
            other = writer.literal(ty, read_plain(ty, bytes.fromhex(case.request["plain"])))
            return [*decode, f"other = {other}", f"return bytes([{call}])"]
        case "path-index":
            return [f"path = {case.path}", f"return int({call})"]
        case "size-bounds":
            return [f"return {call}"]
        case "partial-tree":
            return [*decode, *partial_tree(writer, ty, case.request["paths"])]
    raise UnsupportedError


def _build(writer: SourceWriter, case: Case) -> str:
    return f"value = {writer.literal(case.subject.ty, read_plain(case.subject.ty, case.plain))}"


def _node_list(case: Case, key: str) -> list[str]:
    return [f"{key} = [", *(f"    {bytes_literal(node)}," for node in case.nodes(key)), "]"]
