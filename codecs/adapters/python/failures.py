"""Tells the library's exceptions from the adapter's own, and turns the former into answers."""

import sysconfig
from collections import Counter
from enum import IntEnum
from pathlib import Path
from traceback import walk_tb

# The environment holds the library and what it depends on, and nothing else.
_PACKAGES = sysconfig.get_path("purelib")
_MAX_REASON = 300


class Status(IntEnum):
    DONE = 0
    REFUSED = 1
    UNSUPPORTED = 2
    PANIC = 3
    MEMORY = 6


type Answer = tuple[Status, bytes]


def is_refusal(error: Exception) -> bool:
    """Whether the library raised this, for another reason than a lack of stack or memory."""
    if isinstance(error, RecursionError | MemoryError):
        return False
    return any(frame.f_code.co_filename.startswith(_PACKAGES) for frame, _ in walk_tb(error.__traceback__))


def answer_for(error: Exception) -> Answer:
    """Raises an error of the adapter's own again: taken for a refusal, it could pass as agreement."""
    if is_refusal(error):
        return Status.REFUSED, _describe(error)
    if isinstance(error, RecursionError) and (site := _recursing_site(error)):
        return Status.PANIC, f"{site}\n".encode() + _describe(error)
    raise error


def _describe(error: Exception) -> bytes:
    return f"{type(error).__name__}: {error}"[:_MAX_REASON].encode(errors="replace")


def _recursing_site(error: RecursionError) -> str | None:
    """The library's most repeated line. The innermost one would vary with the depth at the start."""
    sites = Counter(
        f"{Path(frame.f_code.co_filename).relative_to(_PACKAGES).as_posix()}:{line}"
        for frame, line in walk_tb(error.__traceback__)
        if frame.f_code.co_filename.startswith(_PACKAGES)
    )
    return max(sites, key=sites.__getitem__, default=None)
