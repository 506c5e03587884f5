"""Who solves a study's blocks: this process, a pool of processes or any executor. Their faults are worded here."""

import contextlib
import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future, ProcessPoolExecutor
from typing import TypeVar

from autofret.case.table import parse_key
from autofret.errors import AutofretError
from autofret.keys import Count

MAX_JOBS = 1024
MAX_WINDOWS_JOBS = 61  # the most that a ProcessPoolExecutor takes there
_NO_START = (
    "a worker stopped as it started. Each imports the calling script again, so in a script call study under "
    '`if __name__ == "__main__":`; otherwise try fewer --jobs'
)
_Task = TypeVar("_Task")
_Done = TypeVar("_Done")


class Workers:
    """This process alone."""

    def in_order(self, function: Callable[[_Task], _Done], tasks: Iterable[_Task]) -> Generator[_Done, None, None]:
        """The result of each task."""
        yield from map(function, tasks)


@contextlib.contextmanager
def start_workers(jobs: int | None, executor: Executor | None, tasks: int) -> Iterator[Workers]:
    """Workers for this many tasks, of which one has answered. `jobs` is 0 for one a core.

    Start them before any lock is taken and any thread is started. A worker may import the caller's script, and would
    then wait for the lock; and one that is forked inherits whatever lock a thread holds.
    """
    jobs = parse_key("--jobs", Count("", at_least=0, at_most=MAX_JOBS), int(not executor) if jobs is None else jobs)
    jobs = min(jobs or _cores(), tasks)
    if executor is not None:
        borrowed = OnExecutor(executor, jobs)
        borrowed.greet()
        yield borrowed
    elif jobs > 1:
        with contextlib.closing(_OwnPool(min(jobs, MAX_WINDOWS_JOBS) if sys.platform == "win32" else jobs)) as pool:
            pool.greet()
            yield pool
    else:
        yield Workers()


class OnExecutor(Workers):
    """An executor that is the caller's to shut down."""

    def __init__(self, executor: Executor, jobs: int) -> None:
        self.executor, self.jobs = executor, jobs
        self.has_answered = False

    def greet(self) -> None:
        """Wait for one worker to do a trifle."""
        with self._faults_worded():
            self._submit(abs, 0).result()
        self.has_answered = True

    def in_order(self, function: Callable[[_Task], _Done], tasks: Iterable[_Task]) -> Generator[_Done, None, None]:
        """At most two tasks a job are in hand at once, so that memory does not grow with their number."""
        pending: deque[Future[_Done]] = deque()
        with self._faults_worded():
            try:
                for task in tasks:
                    pending.append(self._submit(function, task))
                    while len(pending) > 2 * self.jobs:
                        yield self._result(pending.popleft())
                while pending:
                    yield self._result(pending.popleft())
            finally:
                self._cancel(pending)

    def _submit(self, function: Callable[[_Task], _Done], task: _Task) -> Future[_Done]:
        return self.executor.submit(function, task)

    def _result(self, future: Future[_Done]) -> _Done:
        return future.result()

    def _cancel(self, futures: Iterable[Future[_Done]]) -> None:
        # A broken pool fails all its futures, and Python 3.11 crashes on one that is cancelled meanwhile.
        if not isinstance(sys.exception(), BrokenExecutor):
            for future in futures:
                future.cancel()

    @contextlib.contextmanager
    def _faults_worded(self) -> Iterator[None]:
        try:
            yield
        except (BrokenExecutor, CancelledError, OSError) as error:
            if isinstance(error, BrokenExecutor) and not self.has_answered:
                raise AutofretError(_NO_START) from None
            raise AutofretError(self._fault(error)) from error

    def _fault(self, error: Exception) -> str:
        return f"the executor failed with {error!r}; check its workers and the connection to them"


class _OwnPool(OnExecutor):
    """Processes that leave Ctrl-C to this one, and end with it."""

    def __init__(self, jobs: int) -> None:
        self.jobs, self.has_answered = jobs, False
        # A fork server outlives the study, and would pass the held Ctrl-C on to the caller's other processes.
        method = "fork" if multiprocessing.get_start_method() == "fork" else "spawn"
        with self._faults_worded():
            self.executor = ProcessPoolExecutor(jobs, multiprocessing.get_context(method), initializer=_follow_parent)

    def close(self) -> None:
        self.executor.shutdown(cancel_futures=True)

    def _submit(self, function: Callable[[_Task], _Done], task: _Task) -> Future[_Done]:
        """This is also where the pool starts its processes."""
        with _interrupt_held():
            others = set(multiprocessing.active_children())
            try:
                return self.executor.submit(function, task)
            except OSError:
                # A pool that fails halfway through forking forgets those that it has, and Python would wait for them.
                for process in set(multiprocessing.active_children()) - others:
                    process.kill()
                    process.join()
                raise

    def _fault(self, error: Exception) -> str:
        if isinstance(error, OSError):
            return f"the system refuses {self.jobs} workers: {error.strerror or error}; try fewer --jobs"
        return "a worker was stopped, perhaps for lack of memory; try fewer --jobs"


def _cores() -> int:
    """The number of cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextlib.contextmanager
def _interrupt_held() -> Iterator[None]:
    """Put off Ctrl-C until the block ends. A process that is started in it inherits the mask, and never gets it."""
    held: list[int] = []
    try:
        with contextlib.ExitStack() as stack:
            if threading.current_thread() is threading.main_thread() and signal.getsignal(signal.SIGINT) is not None:
                handler = signal.signal(signal.SIGINT, lambda number, frame: held.append(number))
                stack.callback(signal.signal, signal.SIGINT, handler)
            if sys.platform != "win32":
                mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
                stack.callback(signal.pthread_sigmask, signal.SIG_SETMASK, mask)
            yield
    finally:
        if held:
            signal.raise_signal(signal.SIGINT)


def _follow_parent() -> None:
    """Leave Ctrl-C to the parent, and end when it does, even if it is killed."""

    def wait() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os.kill(os.getpid(), signal.SIGTERM)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=wait, daemon=True).start()
