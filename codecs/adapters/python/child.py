"""The child's side of the protocol in docs/protocol.md."""

import json
import struct
from importlib.metadata import version
from io import BytesIO
from typing import BinaryIO

from case import Case
from failures import Status
from library import Library
from operations import answer, offered_by
from reproducer import Shown, reproducer
from runtime import Runtime, Subject
from ssz_type import InexpressibleError, Json, parse_type

_FRAME_HEADER = struct.Struct("<4sI")
_CASE_HEADER = struct.Struct("<II")
_ANSWER_HEADER = struct.Struct("<BI")


class Child:
    def __init__(self, library: Library) -> None:
        self._library = library = library.as_installed()
        self._version = version(library.package)
        self._runtime = Runtime(library)
        self._operations = offered_by(library)
        self._bound: dict[int, tuple[Subject, int]] = {}
        """Each type id's subject and memory limit."""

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
        try:
            subject = self._runtime.subject(parse_type(request["type"]))
        except InexpressibleError as error:
            return {"operations": [], "reason": str(error)}
        self._bound[request["id"]] = subject, int(request["memory_limit"])
        return {"operations": [operation.name for operation in self._operations.values()]}

    def _run(self, body: bytes) -> bytes:
        cases, answers = BytesIO(body), bytearray()
        while header := cases.read(_CASE_HEADER.size):
            type_id, bits = _CASE_HEADER.unpack(header)
            case = Case(*self._bound[type_id], _byte_string(cases), _byte_string(cases), _byte_string(cases))
            for bit in range(bits.bit_length()):
                if bits >> bit & 1:
                    operation = self._operations.get(bit)
                    status, payload = answer(operation, case) if operation else (Status.UNSUPPORTED, b"")
                    answers += _ANSWER_HEADER.pack(status, len(payload)) + payload
        return bytes(answers)

    def _show(self, request: Json) -> Json | None:
        main = self._shown(request)
        if main is None:
            return None
        earlier = [shown for shown in map(self._shown, request.get("earlier", [])) if shown]
        expected = None if request["expected"] is None else bytes.fromhex(request["expected"])
        reply: Json = {"files": reproducer(earlier, main, expected, self._version)}
        if "earlier" in request:
            reply["earlier"] = len(earlier)
        return reply

    def _shown(self, request: Json) -> Shown | None:
        """One operation of a SHOW request, unless no program can do it."""
        name = request["operation"]
        is_offered = any(operation.name == name for operation in self._operations.values())
        if request["id"] not in self._bound or not is_offered or name == "measure":
            return None
        inputs = (bytes.fromhex(request[key]) for key in ("bytes", "plain", "extra"))
        return Shown(name, Case(*self._bound[request["id"]], *inputs))


def _byte_string(source: BytesIO) -> bytes:
    return source.read(int.from_bytes(source.read(4), "little"))


def _send(replies: BinaryIO, tag: bytes, body: bytes) -> None:
    replies.write(_FRAME_HEADER.pack(tag, len(body)) + body)
    replies.flush()
