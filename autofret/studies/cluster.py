"""The workers of a Dask scheduler. They need this version of autofret, and none of the user's files."""

import contextlib
import pickle
import pkgutil
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, Future
from typing import Any

from autofret.errors import AutofretError, CaseError, MissingExtraError
from autofret.studies.workers import OnExecutor, Workers
from autofret.version import VERSION

CONNECT_SECONDS = 5.0  # to reach the scheduler
FIRST_WORKER_SECONDS = 5.0  # for one that is just starting
NEXT_WORKER_SECONDS = 60.0  # once all are gone, for one that is being started again
ANSWER_SECONDS = 60.0  # of silence, after which a scheduler counts as lost
POLL_SECONDS = 0.5
_MOST_NAMED = 3
_ONE_AT_A_TIME = threading.Lock()  # pydantic builds a model on its first use, which two threads must not do at once


@contextlib.contextmanager
def join_cluster(address: object) -> Iterator[Workers]:
    """The workers of the scheduler at this address, once there is one and all have our version."""
    if not isinstance(address, str) or not address.strip():  # without an address, Dask would start a cluster
        raise CaseError("--cluster: give the address of a Dask scheduler, as in tcp://HOST:8786")
    try:
        import distributed
    except ImportError:
        raise MissingExtraError("--cluster", "distributed", "dask") from None
    try:
        client = _connected(distributed.Client, address.strip())
    except Exception as error:  # of any kind, if another program answers there
        raise AutofretError(
            f"--cluster {address}: no Dask scheduler answers there ({str(error) or type(error).__name__}); start one "
            "with `dask scheduler`, and give the address that it prints"
        ) from error
    try:
        cluster = _Cluster(client, address, distributed.KilledWorker)
        cluster.greet()
        yield cluster
    finally:
        with contextlib.suppress(OSError):  # the rows are safe, whether or not the scheduler hears of their end
            client.close(timeout=CONNECT_SECONDS)


def _connected(client_type: Callable[..., Any], address: str) -> Any:
    """In a thread that can be left behind: Dask waits for ever on a port that accepts a connection and says nothing."""
    client: Future[Any] = Future()

    def connect() -> None:
        try:
            client.set_result(client_type(address, timeout=CONNECT_SECONDS, set_as_default=False))
        except Exception as error:
            client.set_exception(error)

    threading.Thread(target=connect, daemon=True).start()
    return client.result(timeout=3 * CONNECT_SECONDS)


class _Cluster(OnExecutor):
    """`jobs` follows the number of the workers' threads. Dask itself repeats the task of a worker that is lost."""

    def __init__(self, client: Any, address: str, killed_worker: type[Exception]) -> None:
        super().__init__(client, jobs=0)
        self.client, self.address, self.killed_worker = client, address, killed_worker
        self.counted_at = time.monotonic()

    def greet(self) -> None:
        with self._faults_worded():
            self._count_workers(FIRST_WORKER_SECONDS)
            if strangers := self._strangers():
                raise AutofretError(self._refusal(strangers))

    def _submit(self, function: Callable[[Any], Any], task: Any) -> Any:
        self._require_connection()
        return self.client.submit(pickle.loads, pickle.dumps(_Errand(function, task)), pure=False)

    def _result(self, future: Any) -> Any:
        """Dask would wait for ever for a worker, so they are counted meanwhile."""
        while True:
            if time.monotonic() >= self.counted_at + POLL_SECONDS:
                self._count_workers(NEXT_WORKER_SECONDS)
            with contextlib.suppress(TimeoutError):
                return future.result(timeout=ANSWER_SECONDS if future.done() else POLL_SECONDS)

    def _cancel(self, futures: Iterable[Any]) -> None:
        """The scheduler drops them when the client closes."""

    def _count_workers(self, patience: float) -> None:
        deadline = time.monotonic() + patience
        while True:
            self._require_connection()
            self.jobs = sum(self.client.nthreads(callback_timeout=ANSWER_SECONDS).values())
            self.counted_at = time.monotonic()
            if self.jobs:
                return
            if self.counted_at >= deadline:
                raise AutofretError(
                    f"the scheduler at {self.address} has had no workers for {patience:g} s; start some with "
                    f"`dask worker {self.address} --nworkers -1 --nthreads 1`"
                )
            time.sleep(POLL_SECONDS)

    def _require_connection(self) -> None:
        if self.client.status != "running":
            raise ConnectionError

    def _strangers(self) -> list[str]:
        """The workers that lack our version, in words. One that gives no answer is still checked by its tasks."""
        try:
            versions = self.client.run(
                pkgutil.resolve_name, "autofret:__version__", on_error="return", callback_timeout=CONNECT_SECONDS
            )
        except OSError:
            return []
        return [
            f"{worker} has {version if isinstance(version, str) else 'none'}"
            for worker, version in sorted(versions.items())
            if version != VERSION and not isinstance(version, OSError)
        ]

    def _refusal(self, strangers: list[str]) -> str:
        more = f", and {len(strangers) - _MOST_NAMED} more differ" if len(strangers) > _MOST_NAMED else ""
        return (
            f"every worker of {self.address} needs autofret {VERSION}, but {', '.join(strangers[:_MOST_NAMED])}{more}; "
            "install that version there and start them again, or stop them"
        )

    @contextlib.contextmanager
    def _faults_worded(self) -> Iterator[None]:
        try:
            yield
        except ImportError as error:
            raise AutofretError(self._refusal(self._strangers() or [f"one says: {error}"])) from error
        except self.killed_worker as error:
            words = "one block of rows was on several workers when they stopped, perhaps for lack of memory"
            raise AutofretError(f"{words}; see the logs of the workers of {self.address}") from error
        except Exception as error:
            # What Dask raises once the connection is gone depends on the moment, and on its version.
            if self.client.status == "running" and not isinstance(error, CancelledError | OSError):
                raise
            raise AutofretError(
                f"the scheduler at {self.address} was lost or restarted; check it and the connection to it"
            ) from error


class _Errand:
    """A call that is made by unpickling it, so that Dask is sent nothing but `pickle.loads` and bytes.

    Thus the scheduler needs no autofret, and a worker without it fails this task alone, with an `ImportError`.
    """

    def __init__(self, function: Callable[[Any], Any], task: Any) -> None:
        self.call = pickle.dumps((function, task))

    def __reduce__(self) -> tuple[Callable[[str, bytes], Any], tuple[str, bytes]]:
        return run_errand, (VERSION, self.call)


def run_errand(version: str, call: bytes) -> Any:
    """On a worker, which may have joined at any time. Other releases call this too, so its name and arguments stay."""
    if version != VERSION:
        raise ImportError(f"its autofret is {VERSION}")
    with _ONE_AT_A_TIME:
        function, task = pickle.loads(call)
        return function(task)
