"""The child's side of the protocol in docs/protocol.md."""

import json
import struct
from importlib.metadata import version
from io import BytesIO
from typing import BinaryIO

from case import Case
from failures import Status
from library import Library
from operations import Operation, answer, offered_by, suits
from reproducer import Shown, has_program, reproducer
from runtime import Runtime, Subject
from ssz_type import InexpressibleError, Json, TypeRefusedError, parse_type

_FRAME_HEADER = struct.Struct("<4sI")
_CASE_HEADER = struct.Struct("<II")
_ANSWER_HEADER = struct.Struct("<BI")


class Child:
    def __init__(self, library: Library) -> None:
        self._library = library
        self._version = version(library.package)
        self._runtimes = [Runtime(spelling.as_installed()) for spelling in library.spellings()]
        self._operations: dict[int, tuple[Operation, Runtime]] = {}
        """By bit, each with the first spelling that has its calls."""
        for runtime in self._runtimes:
            for bit, operation in offered_by(runtime.library).items():
                self._operations.setdefault(bit, (operation, runtime))
        self._bound: dict[int, tuple[dict[Runtime, Subject], int]] = {}
        """Each type id's subjects and memory limit."""
        self._refusals: dict[int, bytes] = {}
        """By type id, why the library would not declare the type."""

    def serve(self, requests: BinaryIO, replies: BinaryIO) -> None:
        hello = {"protocol": 1, "name": self._library.name, "version": self._version, "cost": self._library.cost}
        _send(replies, b"HELO", json.dumps(hello).encode())
        while header := requests.read(_FRAME_HEADER.size):
            tag, length = _FRAME_HEADER.unpack(header)
            _send(replies, tag, self._reply(tag, requests.read(length)))

    def _reply(self, tag: bytes, body: bytes) -> bytes:
        match tag:
            case b"CASE":
                return self._run(body)
            case b"TYPE":
                return json.dumps(self._bind(json.loads(body))).encode()
            case b"SHOW":
                return json.dumps(self._show(json.loads(body))).encode()
        return b"null"

    def _bind(self, request: Json) -> Json:
        self._bound.pop(request["id"], None)
        self._refusals.pop(request["id"], None)
        try:
            ty = parse_type(request["type"])
            subjects = {runtime: runtime.subject(ty) for runtime in self._runtimes}
        except InexpressibleError as error:
            return {"operations": [], "reason": str(error)}
        except TypeRefusedError as error:
            # A library that refuses a legal type decodes none of its values. To skip the type would hide that.
            self._refusals[request["id"]] = str(error).encode()
            return {"operations": ["unmarshal"]}
        self._bound[request["id"]] = subjects, int(request["memory_limit"])
        offered = [it.name for it, runtime in self._operations.values() if suits(it, runtime.library, ty)]
        return {"operations": offered}

    def _run(self, body: bytes) -> bytes:
        cases, answers = BytesIO(body), bytearray()
        while header := cases.read(_CASE_HEADER.size):
            type_id, bits = _CASE_HEADER.unpack(header)
            inputs = [_byte_string(cases) for _ in range(3)]
            if refusal := self._refusals.get(type_id):
                answers += (_ANSWER_HEADER.pack(Status.REFUSED, len(refusal)) + refusal) * bits.bit_count()
                continue
            case_in = self._cases(type_id, inputs)
            for bit in range(bits.bit_length()):
                if bits >> bit & 1:
                    status, payload = Status.UNSUPPORTED, b""
                    if bit in self._operations:
                        operation, runtime = self._operations[bit]
                        status, payload = answer(operation, case_in[runtime])
                    answers += _ANSWER_HEADER.pack(status, len(payload)) + payload
        return bytes(answers)

    def _cases(self, type_id: int, inputs: list[bytes]) -> dict[Runtime, Case]:
        subjects, memory_limit = self._bound[type_id]
        return {runtime: Case(subject, memory_limit, *inputs) for runtime, subject in subjects.items()}

    def _show(self, request: Json) -> Json | None:
        main = self._shown(request)
        if main is None:
            return None
        earlier = [shown for shown in map(self._shown, request.get("earlier", [])) if shown]
        # A program declares its types in one spelling.
        earlier = [shown for shown in earlier if shown.case.subject.runtime is main.case.subject.runtime]
        expected = None if request["expected"] is None else bytes.fromhex(request["expected"])
        reply: Json = {"files": reproducer(earlier, main, expected, self._version)}
        if "earlier" in request:
            reply["earlier"] = len(earlier)
        return reply

    def _shown(self, request: Json) -> Shown | None:
        """One operation of a SHOW request, unless no program can do it."""
        name = request["operation"]
        runtime = next((runtime for operation, runtime in self._operations.values() if operation.name == name), None)
        if request["id"] not in self._bound or runtime is None:
            return None
        inputs = [bytes.fromhex(request[key]) for key in ("bytes", "plain", "extra")]
        shown = Shown(name, self._cases(request["id"], inputs)[runtime])
        return shown if has_program(shown) else None


def _byte_string(source: BytesIO) -> bytes:
    return source.read(int.from_bytes(source.read(4), "little"))


def _send(replies: BinaryIO, tag: bytes, body: bytes) -> None:
    replies.write(_FRAME_HEADER.pack(tag, len(body)) + body)
    replies.flush()
