"""Copied into a Python library's environment, where it notes each line of the library as it first runs.

sszdiff kills its children, so nothing can wait for the program's end.
"""

import os
import sys
from types import CodeType


def start(package: str, folder: str) -> None:
    notes = os.open(os.path.join(folder, str(os.getpid())), os.O_WRONLY | os.O_CREAT | os.O_APPEND)

    def note(code: CodeType, line: int) -> object:
        if code.co_filename.startswith(package):
            os.write(notes, f"{os.path.relpath(code.co_filename, package)} {line}\n".encode())
        return sys.monitoring.DISABLE

    sys.monitoring.use_tool_id(sys.monitoring.COVERAGE_ID, "sszdiff")
    sys.monitoring.register_callback(sys.monitoring.COVERAGE_ID, sys.monitoring.events.LINE, note)
    sys.monitoring.set_events(sys.monitoring.COVERAGE_ID, sys.monitoring.events.LINE)
