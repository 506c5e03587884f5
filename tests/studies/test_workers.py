"""Workers that cannot start, are interrupted or are lost: never a hang, and a message with the true cause."""

import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future, ThreadPoolExecutor
from pathlib import Path

import pytest
from support import CASES, ROOT, autofret_under

import autofret
from autofret.studies import rows, workers

CASE = CASES / "published-ratio-2.toml"
STUDY = ["study", str(CASE), "--command", "load", "--vary", "cylinder.wall_ratio=1.5:3:40000"]
VARY = {"cylinder.wall_ratio": "1.5:3:70"}
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX limits and signals")


def finished(command, folder, **options):
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, timeout=120, **options)


@posix
@pytest.mark.parametrize(
    ("start_method", "how"),
    [
        ("fork", "jobs=2"),
        ("spawn", "jobs=2"),
        ("forkserver", "jobs=2"),
        ("forkserver", "executor=ProcessPoolExecutor(1)"),
    ],
)
def test_a_script_without_a_guard_works_or_is_told_of_it(tmp_path, start_method, how):
    (tmp_path / "script.py").write_text(f"""
import multiprocessing
from concurrent.futures import ProcessPoolExecutor
import autofret
multiprocessing.set_start_method({start_method!r}, force=True)
autofret.study({str(CASE)!r}, {{"cylinder.wall_ratio": "1.5:3:1025"}}, command="load", out="results", {how})
""")
    run = finished([sys.executable, "script.py"], tmp_path)
    if start_method == "fork":
        assert run.returncode == 0, run.stderr
    else:
        assert 'call study under `if __name__ == "__main__":`' in run.stderr
        assert run.returncode == 1 and not (tmp_path / "results").exists()


@posix
@pytest.mark.parametrize(("start_method", "limit"), [("fork", 24), ("spawn", 16)])
def test_too_few_open_files_for_the_workers(tmp_path, start_method, limit):
    limited = ["sh", "-c", f'ulimit -n {limit}; exec "$@"', "sh"]
    run = finished([*limited, *autofret_under(start_method), *STUDY, "-j", "16"], tmp_path)
    assert run.returncode == 2 and "Traceback" not in run.stderr
    assert "Too many open files" in run.stderr and "fewer --jobs" in run.stderr


@posix
def test_ctrl_c_while_a_worker_starts(tmp_path, start_method):
    """The worker itself presses it for the whole group, before it has run any of our code."""
    (tmp_path / "script.py").write_text(f"""
import multiprocessing, os, signal
from autofret.__main__ import main
if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.default_int_handler)
    os.register_at_fork(after_in_child=lambda: os.killpg(0, signal.SIGINT))
    multiprocessing.set_start_method({start_method!r})
    main()
os.killpg(0, signal.SIGINT)
""")
    run = finished([sys.executable, "script.py", *STUDY, "-j", "2"], tmp_path, start_new_session=True)
    assert (run.returncode, run.stderr) == (130, "error: interrupted\n")


class Failing(Executor):
    """Does three tasks, and fails from then on."""

    def __init__(self, fault):
        self.fault, self.left = fault, 3

    def submit(self, function, *arguments):
        future, self.left = Future(), self.left - 1
        if self.left < 0:
            future.set_exception(self.fault)
        else:
            future.set_result(function(*arguments))
        return future


@pytest.mark.parametrize("fault", [ConnectionResetError(104, "reset"), OSError(), CancelledError(), BrokenExecutor()])
def test_a_lost_executor_is_no_disk_fault_and_the_study_resumes(tmp_path, monkeypatch, fault):
    monkeypatch.setattr(rows, "BATCH_ROWS", 16)
    with pytest.raises(autofret.AutofretError, match=r"^the executor failed .* connection"):
        autofret.study(CASE, VARY, command="load", executor=Failing(fault), out=tmp_path)
    counts = []
    autofret.study(CASE, VARY, command="load", out=tmp_path, resume=True, progress=lambda done, _: counts.append(done))
    assert counts == [32, 48, 64, 70]


def test_a_fault_of_the_callers_progress_is_the_callers():
    with pytest.raises(FileNotFoundError):
        autofret.study(CASE, VARY, command="load", progress=lambda *_: Path("no", "such", "log").read_text())


@posix
def test_a_killed_worker():
    with pytest.raises(autofret.AutofretError, match="lack of memory"), workers.start_workers(2, None, 9) as pool:
        list(pool.in_order(signal.raise_signal, [signal.SIGKILL] * 9))


def test_windows_gets_no_more_workers_than_it_allows(monkeypatch):
    sizes = []
    monkeypatch.setattr(
        workers, "ProcessPoolExecutor", lambda jobs, *_, **__: sizes.append(jobs) or ThreadPoolExecutor()
    )
    monkeypatch.setattr(sys, "platform", "win32")
    with workers.start_workers(64, None, 100) as pool:
        assert list(pool.in_order(abs, [-1, -2])) == [1, 2]
    assert sizes == [61]


@posix
@pytest.mark.parametrize("start_method", ["fork"], indirect=True)
def test_no_worker_is_forked_beside_the_progress_thread(cli, monkeypatch, start_method):
    before, added, fork = set(threading.enumerate()), [], os.fork
    monkeypatch.setattr(rows, "BATCH_ROWS", 16)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setattr(os, "fork", lambda: added.append(set(threading.enumerate()) - before) or fork())
    assert cli(*STUDY[:-1], "cylinder.wall_ratio=1.5:3:70", "-j", "2").code == 0
    assert added == [set(), set()]
