"""Answers SHOW: a program that does one operation with the library alone, and the script that runs it."""

import inspect
import re
import textwrap
from typing import NamedTuple

from case import Case
from operations import EARLIER_OUTPUT
from plain import read_plain
from source import SourceWriter, bytes_literal, function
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
try:
    actual = run()
    agrees = actual == expected
    answer = "rejects" if actual is None else f"0x{actual.hex()}"
except MemoryError:
    agrees, answer = False, "runs out of memory"
except RecursionError:
    agrees, answer = False, "overflows its stack"
except Exception as error:
    agrees, answer = expected is None, f"rejects with {error!r}"
print("spec:   ", "rejects" if expected is None else f"0x{expected.hex()}")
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
venv/bin/python -m pip install --quiet --disable-pip-version-check '{requirement}'
exec venv/bin/python repro.py
"""


class Shown(NamedTuple):
    """An operation that a program does."""

    operation: str
    case: Case


def reproducer(earlier: list[Shown], main: Shown, expected: bytes | None, version: str) -> list[tuple[str, str]]:
    library = main.case.subject.runtime.library
    # A writer of its own declares only what these types need, numbered from one.
    writer = SourceWriter(library)
    top = writer.name(main.case.subject.ty)
    run = function("run", "", _statements(writer, main))
    earlier_sections = _earlier_sections(writer, earlier)
    sections = [
        *writer.declarations.values(),
        f"T = {top}\nexpected = {None if expected is None else bytes_literal(expected)}",
        *earlier_sections,
        run,
    ]
    used = set(re.findall(r"(?<![.\w])\w+", "\n".join(sections)))
    imports = [*(["import io"] if "io" in used else []), "import resource", "import sys"]
    if OddPieces.__name__ in used:
        imports.append("from typing import Any")
        sections.insert(0, inspect.getsource(OddPieces).rstrip())
    title = f"# `{main.operation}` in {library.package} {version}, against the SSZ specification."
    header = "\n".join([title, *imports, *library.import_lines(used)])
    ceiling = _MEMORY_CEILING.format(allowance=main.case.allowance, hard_limit="ceiling")
    program = "\n\n".join([header, *sections, ceiling, _VERDICT])
    return [("repro.py", program), ("run.sh", _SCRIPT.format(requirement=f"{library.package}=={version}"))]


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
        case "edit":
            return [*decode, *writer.edits(ty, case.request["steps"])]
    raise ValueError(f"no program does {operation}")


def _build(writer: SourceWriter, case: Case) -> str:
    return f"value = {writer.literal(case.subject.ty, read_plain(case.subject.ty, case.plain))}"


def _node_list(case: Case, key: str) -> list[str]:
    return [f"{key} = [", *(f"    {bytes_literal(node)}," for node in case.nodes(key)), "]"]
