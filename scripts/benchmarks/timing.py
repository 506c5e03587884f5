"""A row of the benchmark's table, and the clocks. What a ratio compares is timed in turn, round after round."""

from __future__ import annotations

import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

AUTOFRET = str(Path(sys.executable).with_name("autofret"))


class Row(NamedTuple):
    what: str
    measured: str
    target: str = ""
    met: bool = True


def medians(rounds: int, *works: Callable[[], object], clock: Callable[[], float] = time.perf_counter) -> list[float]:
    """The seconds of each; by default of wall time."""
    times: list[list[float]] = [[] for _ in works]
    for _ in range(rounds):
        for seconds, work in zip(times, works, strict=True):
            start = clock()
            work()
            seconds.append(clock() - start)
    return [statistics.median(seconds) for seconds in times]


def cpu_medians(rounds: int, *works: Callable[[], object]) -> list[float]:
    """The CPU seconds of each, in this process."""
    return medians(rounds, *works, clock=time.process_time)


def process(*command: object) -> float:
    """Run a command to its end, and return its peak memory in MB."""
    child = subprocess.Popen([str(word) for word in command], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    child.returncode = os.waitstatus_to_exitcode(status)
    if child.returncode:
        raise RuntimeError(f"exit code {child.returncode} from {command}")
    return usage.ru_maxrss * 1024 / 1e6
