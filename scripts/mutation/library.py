"""A copy of a library that can be changed, and what each language has to supply for it."""

import fcntl
import os
import shutil
import sys
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import cached_property
from pathlib import Path
from typing import ClassVar

from check_planted import copy_of
from mutation.coverage import Coverage
from mutation.mutants import Mutant
from mutation.syntax import Source

# Node.js and Go write their counters as they exit, and sszdiff kills a child's process group. So the real child
# gets a session of its own, where it lives to see its input end. It holds the lock until then.
# It inherits every descriptor, since a JavaScript child replies on one of its own.
_STAND_IN = """\
#!{python}
import fcntl, os, subprocess, sys
with open({lock!r}) as lock:
    fcntl.flock(lock, fcntl.LOCK_SH)
    command, environment = [{program!r}, *sys.argv[1:]], os.environ | {variables!r}
    os.set_inheritable(lock.fileno(), True)
    sys.exit(subprocess.call(command, env=environment, start_new_session=True, close_fds=False))
"""


class Library(ABC):
    codecs: ClassVar[str]
    """As `--codecs` takes them."""
    mutants: ClassVar[int]
    iterations: ClassVar[int]
    """The defaults, which suit the library's speed."""

    def __init__(self, work: Path) -> None:
        self.work = work
        self.copies = self._install()
        """The folders that the codecs load it from."""
        if not self._released.exists():
            partial = shutil.copytree(self.copies[0], work / "partial", dirs_exist_ok=True)
            partial.rename(self._released)
        # A run that was cut off may have left a mutant in place.
        for source in self.sources:
            self._write(source.name, source.text)

    @property
    def _released(self) -> Path:
        return self.work / "released"

    def _installed(self, codec: str, pattern: str) -> Path:
        """Only a first run sets it up, since `setup` would fail on some mutants."""
        if self._released.exists():
            return next((self.work / "cache").glob(pattern))
        return copy_of({"codecs": [codec], "installed": pattern}, self.work)

    @cached_property
    def sources(self) -> list[Source]:
        files = sorted(self._files(self._released))
        return [Source(file.relative_to(self._released).as_posix(), file.read_bytes()) for file in files]

    @contextmanager
    def changed(self, mutant: Mutant) -> Iterator[None]:
        self._write(mutant.source.name, mutant.text())
        try:
            yield
        finally:
            self._write(mutant.source.name, mutant.source.text)

    def _write(self, name: str, text: bytes) -> None:
        for copy in self.copies:
            (copy / name).write_bytes(text)

    def coverage_under(self, run: Callable[[], object]) -> Coverage:
        records = self.work / "records"
        shutil.rmtree(records, ignore_errors=True)
        records.mkdir()
        with self._recording(records):
            run()
        missed = self._missed(records)
        # Without records, either every line or none counts as missed.
        if sum(map(len, missed.values())) in (0, sum(len(source.statements) for source in self.sources)):
            sys.exit(f"the coverage of {self.codecs} was not recorded")
        return Coverage(missed)

    @contextmanager
    def _standing_in(self, programs: dict[Path, Path], variables: dict[str, str]) -> Iterator[None]:
        """Writes a file at each key that runs the program at its value, and at the end waits for those to exit."""
        lock = self.work / "children.lock"
        with lock.open("w") as held:
            for stand_in, program in programs.items():
                fields = {"python": sys.executable, "lock": str(lock), "program": str(program), "variables": variables}
                stand_in.write_text(_STAND_IN.format(**fields))
                stand_in.chmod(0o755)
            yield
            fcntl.flock(held, fcntl.LOCK_EX)

    def with_counters(self) -> AbstractContextManager[None]:
        """What is built meanwhile can record its coverage."""
        return nullcontext()

    @abstractmethod
    def build(self) -> bool:
        """Whether the copies, as they are now, compile and load."""

    @abstractmethod
    def _install(self) -> list[Path]: ...

    @abstractmethod
    def _files(self, folder: Path) -> list[Path]:
        """Those that are mutated."""

    @abstractmethod
    def _recording(self, records: Path) -> AbstractContextManager[None]: ...

    @abstractmethod
    def _missed(self, records: Path) -> dict[str, list[int]]: ...


@contextmanager
def environment(name: str, value: str) -> Iterator[None]:
    before = dict(os.environ)
    os.environ[name] = value
    try:
        yield
    finally:
        os.environ.clear()
        os.environ.update(before)
