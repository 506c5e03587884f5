"""Write a set of files so that each appears whole or not at all, and a failure leaves earlier ones as they were."""

import contextlib
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path

from autofret.errors import OutputError

if sys.platform != "win32":
    import fcntl

Content = str | bytes | Iterable[bytes]


def write_files(files: Mapping[Path, Content]) -> None:
    """Write every file beside its place under a temporary name, and only then move them all in."""
    staged: dict[Path, Path] = {}
    path = Path()
    try:
        for path, content in files.items():
            if path.exists() and not path.is_file():
                raise OutputError(f"cannot write {path}: it is not a plain file; move it or choose another --out")
            path.parent.mkdir(parents=True, exist_ok=True)
            staged[path] = path.with_name(f".{path.name[:80]}.{os.urandom(6).hex()}.tmp")
            with staged[path].open("xb") as file:
                pieces = content.encode() if isinstance(content, str) else content
                file.writelines([pieces] if isinstance(pieces, bytes) else pieces)
        with _turn(next(iter(files), path).parent):
            for path, temporary in staged.items():
                temporary.replace(path)
    except OSError as error:
        raise OutputError(
            f"cannot write {path}: {error.strerror or error}; choose a writable folder with free space for --out"
        ) from None
    finally:
        for temporary in staged.values():
            with contextlib.suppress(OSError):
                temporary.unlink()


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
