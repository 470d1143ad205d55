"""The `measure` operation: the time and the memory that a library takes for one value."""

import gc
import json
import tracemalloc
from collections.abc import Callable
from io import BytesIO
from time import monotonic, perf_counter_ns
from typing import Any

from case import Case
from steps import statements

_MIN_SAMPLES = 3
_CLONES = 16


def measure(case: Case) -> bytes:
    subject, value = case.subject, case.decoded
    calls, declared = subject.runtime.calls, subject.declared
    buffer = BytesIO()

    def write_again(value: Any) -> None:
        buffer.seek(0)
        calls["write"](value, buffer)

    result = {
        "unmarshal": _times(case, lambda: case.data, lambda data: calls["decode"](declared, data)),
        "marshal": _times(case, lambda: value, lambda value: calls["encode"](declared, value)),
        "marshal_reused": _times(case, lambda: value, write_again) if "write" in calls else None,
        "root": _times(case, case.decode, lambda value: calls["root"](declared, value)),
        "held_bytes": _held_by(case, lambda: _hashed(case, _decode_own_copy(case))),
        "clone_bytes": _clone_bytes(case),
    }
    return json.dumps(result).encode()


def _clear_caches(case: Case) -> None:
    """A library's global caches would answer for it when one input is repeated."""
    if clear := case.subject.runtime.calls.get("clear_caches"):
        clear()


def _times(case: Case, prepare: Callable[[], Any], timed: Callable[[Any], object]) -> list[int]:
    samples: list[int] = []
    deadline = monotonic() + case.request["seconds"]
    while len(samples) < _MIN_SAMPLES or monotonic() < deadline:
        argument = prepare()
        _clear_caches(case)
        start = perf_counter_ns()
        timed(argument)
        samples.append(perf_counter_ns() - start)
    return samples


def _decode_own_copy(case: Case) -> Any:
    """A value that keeps its input is charged for it only if the input is allocated while tracing."""
    return case.call("decode", case.subject.declared, bytes(memoryview(case.data)))


def _hashed(case: Case, value: Any) -> Any:
    case.root(value)
    return value


def _held_by(case: Case, make: Callable[[], object]) -> int:
    tracemalloc.start()
    try:
        _held = make()
        _clear_caches(case)
        gc.collect()
        return tracemalloc.get_traced_memory()[0]
    finally:
        tracemalloc.stop()


def _clone_bytes(case: Case) -> int | None:
    runtime, step = case.subject.runtime, case.request["edit"]
    if step is None or not runtime.library.shares_subtrees:
        return None
    edit = runtime.compile("value", [*statements(runtime.writer, case.subject.ty, step), "return value"])
    original = _hashed(case, case.decoded)
    return _held_by(case, lambda: [_hashed(case, edit(case.call("copy", original))) for _ in range(_CLONES)]) // _CLONES
