"""A raw stream to put behind `io`'s buffered reader and writer.

The libraries take a `BinaryIO`, whose reads and writes are whole. A bare raw stream would break
that contract, and what followed would be no fault of theirs.
"""

import io
from typing import Any


class OddPieces(io.RawIOBase):
    """Moves three to seven bytes at a time and cannot seek, like a slow pipe."""

    def __init__(self, inner: io.BytesIO) -> None:
        self.inner = inner

    def readable(self) -> bool:
        return True

    def writable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        return self.inner.readinto(memoryview(buffer)[: 7 - self.inner.tell() % 5])

    def write(self, buffer: Any) -> int:
        return self.inner.write(memoryview(buffer)[: 7 - self.inner.tell() % 5])
