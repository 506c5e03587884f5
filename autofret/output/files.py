"""Write a set of files so that each appears whole or not at all, and a failure leaves earlier ones as they were."""

import contextlib
import errno
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path

from autofret.errors import OutputError

if sys.platform != "win32":
    import fcntl

Content = str | bytes | Iterable[bytes]

_NAME_BYTES = 80  # of a file's name that are kept in its temporary name; systems allow 255 in all
_REMEDIES = {
    errno.ENAMETOOLONG: "give the input file, or --out, a shorter name",
    errno.EMFILE: "raise the limit with ulimit -n, or give a study fewer --jobs",
}


def write_files(files: Mapping[Path, Content]) -> None:
    """Write every file beside its place under a temporary name, and only then move them all in."""
    staged: dict[Path, Path] = {}
    try:
        for path, content in files.items():
            with writing_to(path):
                if path.exists() and not path.is_file():
                    raise OutputError(f"cannot write {path}: it is not a plain file; move it or choose another --out")
                path.parent.mkdir(parents=True, exist_ok=True)
                staged[path] = _beside(path, "tmp")
                with staged[path].open("xb") as file:
                    pieces = content.encode() if isinstance(content, str) else content
                    file.writelines([pieces] if isinstance(pieces, bytes) else pieces)
        with _turn(next(iter(files), Path()).parent):
            _move_in(staged)
    finally:
        _discard(*staged.values())


@contextlib.contextmanager
def writing_to(place: Path | str) -> Iterator[None]:
    """Turn the system's refusal to write into an `OutputError` with the remedy that fits it."""
    try:
        yield
    except OSError as error:
        remedy = _REMEDIES.get(error.errno or 0, "choose a writable folder with free space for --out")
        if isinstance(error, PermissionError) and os.path.isfile(place):
            remedy = "close it if it is open in another program, such as Excel, or choose another --out"
        raise OutputError(f"cannot write {place}: {error.strerror or error}; {remedy}") from None


def _beside(path: Path, ending: str) -> Path:
    """A hidden name that no file has."""
    start = os.fsencode(path.name)[:_NAME_BYTES].decode(sys.getfilesystemencoding(), "ignore")
    return path.with_name(f".{start}.{os.urandom(6).hex()}.{ending}")


def _move_in(staged: Mapping[Path, Path]) -> None:
    """All of the files or, if one cannot be replaced, as on Windows while a program has it open, none."""
    earlier = {path: _beside(path, "old") for path in staged if os.path.lexists(path)}
    with contextlib.ExitStack() as undo:
        for path, temporary in staged.items():
            with writing_to(path):
                if path in earlier:
                    undo.callback(_put_back, earlier[path], path)
                    _set_aside(path, earlier[path])
                else:
                    undo.callback(_discard, path)
                temporary.replace(path)
        undo.pop_all()
    _discard(*earlier.values())


def _set_aside(path: Path, aside: Path) -> None:
    """By a second link if possible, so that the name is never without a file. Windows could not remove that link."""
    if sys.platform != "win32":
        with contextlib.suppress(OSError):
            os.link(path, aside)
            return
    path.replace(aside)


def _put_back(aside: Path, path: Path) -> None:
    with contextlib.suppress(OSError):
        if not (path.exists() and path.samefile(aside)):
            aside.replace(path)
        aside.unlink(missing_ok=True)


def _discard(*paths: Path) -> None:
    for path in paths:
        with contextlib.suppress(OSError):
            path.unlink()


@contextlib.contextmanager
def _turn(folder: Path) -> Iterator[None]:
    """Lock the folder where the system can, so that two runs never leave a mixture of their files."""
    with contextlib.ExitStack() as stack:
        with contextlib.suppress(OSError):
            handle = os.open(folder, os.O_RDONLY)
            stack.callback(os.close, handle)
            wait_for_lock(handle)
        yield


def wait_for_lock(handle: int, announce: Callable[[], None] = lambda: None) -> None:
    """Lock an open file until it is closed, and `announce` if that means waiting. Some systems have no such locks."""
    if sys.platform != "win32":
        with contextlib.suppress(OSError):
            try:
                fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                announce()
                fcntl.flock(handle, fcntl.LOCK_EX)
