"""Run blocks in this process, in a pool of processes or on any executor, and hand the results back in order."""

import contextlib
import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor
from typing import TypeVar

from autofret.errors import AutofretError

MAX_JOBS = 1024
_Task = TypeVar("_Task")
_Done = TypeVar("_Done")


def cores() -> int:
    """The number of cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def in_order(
    function: Callable[[_Task], _Done], tasks: Iterable[_Task], jobs: int, executor: Executor | None
) -> Generator[_Done, None, None]:
    """`map`, with at most two tasks a job in hand at once, so that memory does not grow with their number."""
    if executor is None and jobs <= 1:
        yield from map(function, tasks)
        return
    pending: deque[Future[_Done]] = deque()
    with contextlib.ExitStack() as stack:
        executor = executor or stack.enter_context(ProcessPoolExecutor(jobs, initializer=_follow_parent))
        try:
            for task in tasks:
                pending.append(executor.submit(function, task))
                if len(pending) > 2 * jobs:
                    yield pending.popleft().result()
            while pending:
                yield pending.popleft().result()
        except BrokenExecutor:
            raise AutofretError("a worker was stopped, perhaps for lack of memory; try fewer --jobs") from None
        finally:
            for future in pending:
                future.cancel()


def _follow_parent() -> None:
    """Leave Ctrl-C to the parent, and end when it does, even if it is killed."""

    def wait() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os.kill(os.getpid(), signal.SIGTERM)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=wait, daemon=True).start()
