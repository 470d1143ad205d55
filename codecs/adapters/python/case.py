"""One input, with the library's values for it, which its operations share."""

import json
from dataclasses import dataclass
from functools import cached_property
from io import BytesIO
from typing import Any

from json_mapping import for_reading
from paths import library_path
from runtime import Subject
from ssz_type import Json

_MEMORY_PER_INPUT_BYTE = 256


@dataclass
class Case:
    subject: Subject
    memory_limit: int
    data: bytes
    plain: bytes
    extra: bytes

    @property
    def allowance(self) -> int:
        """The bytes that one operation may allocate."""
        return self.memory_limit + _MEMORY_PER_INPUT_BYTE * (len(self.data) + len(self.plain) + len(self.extra))

    def call(self, name: str, *arguments: Any) -> Any:
        return self.subject.runtime.calls[name](*arguments)

    def decode(self) -> Any:
        return self.call("decode", self.subject.declared, self.data)

    def build(self, plain: bytes) -> Any:
        return self.subject.build(self.subject.read_plain(BytesIO(plain)))

    def encode(self, value: Any) -> bytes:
        return _as_bytes(self.call("encode", self.subject.declared, value))

    def root(self, value: Any) -> bytes:
        return _as_bytes(self.call("root", self.subject.declared, value))

    @cached_property
    def decoded(self) -> Any:
        return self.decode()

    @cached_property
    def built(self) -> Any:
        return self.build(self.plain)

    @cached_property
    def request(self) -> Json:
        request: Json = json.loads(self.extra)
        return request

    @property
    def indices(self) -> list[int]:
        return [int(index) for index in self.request["indices"]]

    @property
    def json_text(self) -> str:
        """The text of a `from-json` request, in the library's mapping."""
        mapping = self.subject.runtime.library.json_mapping
        return json.dumps(for_reading(mapping, self.subject.ty, json.loads(self.request["numbered"])))

    @property
    def path(self) -> list[str | int]:
        return library_path(self.subject.runtime.library, self.subject.ty, self.request)

    def nodes(self, key: str) -> list[bytes]:
        return [bytes.fromhex(node) for node in self.request[key]]


def _as_bytes(result: bytes) -> bytes:
    """Sheds a library's subclass of `bytes`, whose operators may do something else."""
    return bytes(memoryview(result))
