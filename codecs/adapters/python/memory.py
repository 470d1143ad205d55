"""Makes an operation that allocates past its allowance fail with `MemoryError`.

Left to sszdiff, each such input would cost a restart and a repeat of its whole batch.
"""

import os
import resource
import sys
from collections.abc import Callable

_INHERITED = resource.getrlimit(resource.RLIMIT_AS)
# Elsewhere the limit is not enforced, and sszdiff watches the process from outside.
_STATM = os.open("/proc/self/statm", os.O_RDONLY) if sys.platform == "linux" else None


def within[T](allowance: int, perform: Callable[[], T]) -> T:
    if _STATM is None:
        return perform()
    ceiling = int(os.pread(_STATM, 32, 0).split()[0]) * resource.getpagesize() + allowance
    soft, hard = _INHERITED
    resource.setrlimit(resource.RLIMIT_AS, (min(ceiling, soft if soft > 0 else sys.maxsize), hard))
    try:
        return perform()
    finally:
        resource.setrlimit(resource.RLIMIT_AS, _INHERITED)
