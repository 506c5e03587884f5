"""The file that a study's rows stream to. It outlives an interrupted run, and never replaces a complete table."""

import codecs
import contextlib
import os
import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

from pydantic_core import from_json

from autofret.errors import CaseError
from autofret.output.document import dump
from autofret.output.files import wait_for_lock

CHUNK_BYTES = 2**20
# A finished table has an empty cell for an unlimited value, as for an unknown one. The unfinished one tells them apart
# by this control character, which no text in it can hold.
UNLIMITED_MARK = "\x1f"
_LOOK_AHEAD = 4096  # bytes beyond an identity's length, to see whether another study's case goes on with more keys
_LOCKS: set[int] = set()


class Journal:
    """`<stem>.partial.csv` has the rows. `<stem>.partial.lock` is locked by the run, and holds its `identity`.

    The identity is the first entries of the study's JSON document: the version, and all that the rows are made from.
    """

    def __init__(self, stem: Path, identity: dict[str, Any], header: bytes) -> None:
        self.path, self.lock, self.complete = (Path(f"{stem}.{end}") for end in ("partial.csv", "partial.lock", "json"))
        self.identity, self.header = dump(identity).encode(), header
        self.rows = 0
        self.is_saved = False  # once it is, the file goes

    @contextlib.contextmanager
    def opened(self, resume: bool, block_rows: int, notify: Callable[[str], None]) -> Iterator[None]:
        """Take the turn to write, and start afresh or after the last whole block."""
        self.path.parent.mkdir(parents=True, exist_ok=True)
        with contextlib.ExitStack() as after_closing, _locked(self.lock, notify) as lock:
            try:
                end = self._resumed(lock, block_rows) if resume else 0
                if not resume and self.path.exists():
                    notify(f"starting afresh, over the unfinished {self.path}; --resume would have kept its rows")
                with self.path.open("ab", buffering=0) as self._file:
                    self._file.truncate(end)
                    if not end:
                        lock.truncate(0)
                        lock.write(self.identity)
                        lock.flush()
                        self._write(self.header)
                    yield
            finally:
                if self.is_saved:
                    _remove(self.path)
                if not self.path.exists() and not _remove(self.lock):
                    after_closing.callback(_remove, self.lock)  # Windows removes no open file

    def append(self, lines: bytes) -> None:
        self._write(lines)
        self.rows += lines.count(b"\n")

    def chunks(self) -> Iterator[bytes]:
        """The finished table, piece by piece. As any CSV file of ours, it has a byte-order mark unless ASCII."""
        if not all(chunk.isascii() for chunk in self._chunks()):
            yield codecs.BOM_UTF8
        yield from self._chunks()

    def _chunks(self) -> Iterator[bytes]:
        with self.path.open("rb") as file:
            while chunk := file.read(CHUNK_BYTES):
                yield chunk.replace(UNLIMITED_MARK.encode(), b"")

    def _write(self, content: bytes) -> None:
        """All of it or, on a full disk or Ctrl-C, none."""
        end = self._file.seek(0, os.SEEK_END)
        try:
            while content:
                content = content[self._file.write(content) :]
        except BaseException:
            self._file.truncate(end)
            raise

    def _resumed(self, lock: BinaryIO, block_rows: int) -> int:
        """The length of the part of the file that is kept."""
        if not self.path.exists() or not self.path.stat().st_size:
            if self.complete.is_file():
                with self.complete.open("rb") as file:
                    self._refuse_other(file, self.complete)
            return 0
        lock.seek(0)
        self._refuse_other(lock, self.path)
        with self.path.open("rb") as file:
            if file.readline() != self.header:
                return 0
            end = kept = len(self.header)
            for count, line in enumerate(file, 1):
                if not line.endswith(b"\n") or b"\0" in line:
                    break
                end += len(line)
                if count % block_rows == 0:
                    kept, self.rows = end, count
        return kept

    def _refuse_other(self, file: BinaryIO, path: Path) -> None:
        """Only the start of the file is read, since a complete study's may be huge."""
        try:
            start = from_json(file.read(len(self.identity) + _LOOK_AHEAD), allow_partial=True)
        except ValueError:
            start = None
        if not isinstance(start, dict) or any(start.get(key) != own for key, own in from_json(self.identity).items()):
            raise CaseError(
                f"--resume: {path} is of a study with another case, other options or another version of autofret; "
                "repeat that command exactly, or leave out --resume to start afresh"
            )


@contextlib.contextmanager
def _locked(path: Path, notify: Callable[[str], None]) -> Iterator[BinaryIO]:
    """The file, once no other run holds it. The system drops the lock of a run that is killed."""
    while True:
        with path.open("a+b") as file:
            _LOCKS.add(file.fileno())
            try:
                words = f"waiting for another study that writes to {path.with_suffix('.csv')}"
                wait_for_lock(file.fileno(), partial(notify, words))
                if _is_at(path, file):  # or the run before has finished, and removed it
                    yield file
                    return
            finally:
                _LOCKS.discard(file.fileno())


def _is_at(path: Path, file: BinaryIO) -> bool:
    """Whether an open file still has this name. Its count of links cannot tell: some file systems always give 0."""
    try:
        return os.path.samestat(os.fstat(file.fileno()), path.stat())
    except FileNotFoundError:
        return False


def _remove(path: Path) -> bool:
    """Whether the file could be removed."""
    try:
        path.unlink(missing_ok=True)
    except OSError:
        return False
    return True


def _release_in_child() -> None:
    """A forked worker shares its parent's locks, and would hold them for as long as it lives."""
    for handle in _LOCKS:
        with contextlib.suppress(OSError), open(os.devnull, "rb") as nothing:
            os.dup2(nothing.fileno(), handle)
    _LOCKS.clear()


if sys.platform != "win32":
    os.register_at_fork(after_in_child=_release_in_child)
