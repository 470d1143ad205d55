"""One input, with the library's values for it, which its operations share."""

import json
from dataclasses import dataclass
from functools import cached_property
from io import BytesIO
from typing import Any

from runtime import Subject
from ssz_type import Json


@dataclass
class Case:
    subject: Subject
    data: bytes
    plain: bytes
    extra: bytes

    def call(self, name: str, *arguments: Any) -> Any:
        return self.subject.runtime.calls[name](*arguments)

    def decode(self) -> Any:
        return self.call("decode", self.subject.declared, self.data)

    def encode(self, value: Any) -> bytes:
        return _as_bytes(self.call("encode", self.subject.declared, value))

    def root(self, value: Any) -> bytes:
        return _as_bytes(self.call("root", self.subject.declared, value))

    @cached_property
    def decoded(self) -> Any:
        return self.decode()

    @cached_property
    def built(self) -> Any:
        return self.subject.build(self.subject.read_plain(BytesIO(self.plain)))

    @cached_property
    def request(self) -> Json:
        request: Json = json.loads(self.extra)
        return request

    @property
    def indices(self) -> list[int]:
        return [int(index) for index in self.request["indices"]]

    def nodes(self, key: str) -> list[bytes]:
        return [bytes.fromhex(node) for node in self.request[key]]


def _as_bytes(result: bytes) -> bytes:
    """Sheds a library's subclass of `bytes`, whose operators may do something else."""
    return bytes(memoryview(result))
