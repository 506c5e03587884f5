"""Write a set of files so that each appears whole or not at all, and a failure leaves earlier ones as they were."""

import contextlib
import os
import sys
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from autofret.errors import OutputError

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
        if sys.platform != "win32":
            import fcntl

            with contextlib.suppress(OSError):
                handle = os.open(folder, os.O_RDONLY)
                stack.callback(os.close, handle)
                fcntl.flock(handle, fcntl.LOCK_EX)
        yield
