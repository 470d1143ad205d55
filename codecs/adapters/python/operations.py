"""The protocol's operations, in terms of a library's calls."""

import io
import json
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from case import Case
from failures import Answer, Status, answer_for, is_refusal
from json_mapping import in_spec_form
from library import Library
from measure import measure
from memory import within
from paths import partial_tree
from ssz_type import SszType, UnsupportedError
from steps import edits
from streams import OddPieces

EARLIER_OUTPUT = b"earlier"
# Python's integers have no end, and no encoding comes near this.
LARGEST_BOUND = 2**63 - 1


class Operation(NamedTuple):
    name: str
    needs: str
    """The call without which a library does not offer it."""
    perform: Callable[[Case], bytes | Answer]


def _encode_again(case: Case, value: Any) -> bytes:
    try:
        return case.encode(value)
    except Exception as error:
        if is_refusal(error):
            return b""
        raise


def _marshal_append(case: Case) -> bytes:
    stream = io.BytesIO()
    stream.write(EARLIER_OUTPUT)
    case.call("write", case.built, stream)
    return stream.getvalue().removeprefix(EARLIER_OUTPUT)


def _marshal_stream(case: Case) -> bytes:
    written = io.BytesIO()
    with io.BufferedWriter(OddPieces(written)) as stream:
        case.call("write", case.built, stream)
    return written.getvalue()


def _unmarshal_stream(case: Case) -> bytes:
    stream = io.BufferedReader(OddPieces(io.BytesIO(case.data)))
    return _encode_again(case, case.call("read", case.subject.declared, stream, case.data))


def _prove(call: str, case: Case) -> bytes:
    if "is_in_padding" in case.subject.runtime.calls and case.call("is_in_padding", case.decoded, case.indices):
        raise UnsupportedError
    return b"".join(case.call(call, case.decoded, case.indices))


def _verify(call: str, case: Case) -> bytes | Answer:
    if case.call(call, bytes.fromhex(case.request["root"]), case.indices, case.nodes("leaves"), case.nodes("proof")):
        return b""
    return Status.REFUSED, b"the verifier returned False"


def _run(case: Case, statements: list[str]) -> bytes:
    """On a value of its own, which the statements may change."""
    return bytes(case.subject.runtime.compile("T, value", statements)(case.subject.declared, case.decode()))


def _edit(case: Case) -> bytes:
    return _run(case, edits(case.subject.runtime.writer, case.subject.ty, case.request["steps"]))


def _partial_tree(case: Case) -> bytes:
    return _run(case, partial_tree(case.subject.runtime.writer, case.subject.ty, case.request["paths"]))


def _to_json(case: Case) -> bytes:
    written = json.loads(case.call("to_json", case.subject.declared, case.decoded))
    return json.dumps(in_spec_form(case.subject.runtime.library.json_mapping, case.subject.ty, written)).encode()


def _from_json(case: Case) -> bytes:
    return _encode_again(case, case.call("from_json", case.subject.declared, case.json_text))


def _equals(case: Case) -> bytes:
    return bytes([case.call("equals", case.decoded, case.build(bytes.fromhex(case.request["plain"])))])


def _path_index(case: Case) -> bytes:
    return str(int(case.call("path_index", case.subject.declared, case.path))).encode()


def _size_bounds(case: Case) -> bytes:
    bounds = case.call("size_bounds", case.subject.declared)
    return b"".join(min(int(bound), LARGEST_BOUND).to_bytes(8, "little", signed=True) for bound in bounds)


BY_BIT = {
    0: Operation("unmarshal", "decode", lambda case: _encode_again(case, case.decoded)),
    1: Operation("root", "root", lambda case: case.root(case.decoded)),
    2: Operation("marshal", "encode", lambda case: case.encode(case.built)),
    3: Operation("size", "size", lambda case: int(case.call("size", case.built)).to_bytes(8, "little")),
    4: Operation("built-root", "root", lambda case: case.root(case.built)),
    5: Operation("default-root", "default", lambda case: case.root(case.call("default", case.subject.declared))),
    6: Operation("marshal-append", "write", _marshal_append),
    7: Operation("marshal-stream", "write", _marshal_stream),
    8: Operation("unmarshal-stream", "read", _unmarshal_stream),
    12: Operation("prove", "prove", partial(_prove, "prove")),
    13: Operation("prove-multi", "prove_multi", partial(_prove, "prove_multi")),
    15: Operation("verify", "verify", partial(_verify, "verify")),
    16: Operation("verify-multi", "verify_multi", partial(_verify, "verify_multi")),
    18: Operation("edit", "copy", _edit),
    19: Operation("measure", "decode", measure),
    21: Operation("read", "decode", lambda case: bytes(case.subject.plain_form(case.decoded))),
    22: Operation("to-json", "to_json", _to_json),
    23: Operation("from-json", "from_json", _from_json),
    24: Operation("equals", "equals", _equals),
    25: Operation("path-index", "path_index", _path_index),
    26: Operation("size-bounds", "size_bounds", _size_bounds),
    27: Operation("partial-tree", "summarize", _partial_tree),
    29: Operation("edit-and-read", "copy", _edit),
}


def offered_by(library: Library) -> dict[int, Operation]:
    return {bit: operation for bit, operation in BY_BIT.items() if operation.needs in library.calls}


def suits(operation: Operation, library: Library, ty: SszType) -> bool:
    """Whether the library's call is for this type at all."""
    if operation.needs == "size_bounds":
        return ty.is_fixed_size() or not library.has_only_fixed_bounds
    if operation.needs == "copy":
        return library.can_edit(ty)
    return operation.needs not in ("path_index", "summarize") or ty.kind not in library.without_paths


def answer(operation: Operation, case: Case) -> Answer:
    try:
        result = within(case.allowance, lambda: operation.perform(case))
    except UnsupportedError:
        return Status.UNSUPPORTED, b""
    except MemoryError:
        return Status.MEMORY, f"more than {case.allowance} bytes".encode()
    except Exception as error:
        return answer_for(error)
    return (Status.DONE, result) if isinstance(result, bytes) else result
