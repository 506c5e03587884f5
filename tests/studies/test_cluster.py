"""Studies on a real Dask cluster, whose processes listen on the loopback address and work in a folder of their own."""

import contextlib
import json
import os
import shutil
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from distributed import Client
from support import CASES, ROOT

import autofret
from autofret.studies import cluster, rows

CASE = CASES / "published-ratio-2.toml"
VARY = {"cylinder.wall_ratio": "1.5:3:400"}
STUDY = ["study", CASE, "--vary", "cylinder.wall_ratio=1.5:3:400"]
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
WITHOUT_AUTOFRET = "sys.modules['autofret'] = None"
OTHER_VERSION = "import autofret.version; autofret.version.VERSION = autofret.__version__ = '0.0.1'"


class LocalCluster:
    """A scheduler that cannot import autofret, and the workers that are added to it."""

    def __init__(self, folder, stack):
        self.folder, self.stack = folder, stack
        file = folder / "scheduler.json"
        self.scheduler = self.start("scheduler", *LOOPBACK, "--port", "0", "--scheduler-file", file)
        self.wait_until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        self.address = json.loads(file.read_text())["address"]

    def start(self, program, *options, first=WITHOUT_AUTOFRET):
        code = f"import sys; {first}; from distributed.cli.dask_{program} import main; main()"
        environment = os.environ | {"PYTHONPATH": str(ROOT), "DASK_TEMPORARY_DIRECTORY": str(self.folder)}
        with (self.folder / "log").open("ab") as log:
            command = [sys.executable, "-c", code, *map(str, options)]
            process = subprocess.Popen(command, cwd=self.folder, env=environment, stdout=log, stderr=log)
        self.stack.callback(stop, process)
        return process

    def wait_until(self, condition):
        deadline = time.monotonic() + 120
        while not condition():
            assert time.monotonic() < deadline, (self.folder / "log").read_text()
            time.sleep(0.05)

    @contextlib.contextmanager
    def workers(self, *preludes, threads=1):
        """One for each piece of code, which it runs first. The scheduler knows of their coming and of their going."""
        options = self.address, *LOOPBACK, "--no-nanny", "--nthreads", threads, "--memory-limit", 0
        with Client(self.address, set_as_default=False) as client:
            before = client.nthreads().keys()
            processes = [self.start("worker", *options, first=prelude) for prelude in preludes]
            self.wait_until(lambda: len(client.nthreads().keys() - before) == len(processes))
        try:
            yield processes
        finally:
            for process in processes:
                stop(process)
            if self.scheduler.poll() is None:
                with Client(self.address, set_as_default=False) as client:
                    self.wait_until(lambda: client.nthreads().keys() <= before)


def stop(process):
    process.kill()
    process.wait()


@pytest.fixture(scope="module")
def local(tmp_path_factory):
    """With one sound worker."""
    with contextlib.ExitStack() as stack:
        local = LocalCluster(tmp_path_factory.mktemp("cluster"), stack)
        with local.workers("pass", threads=2):
            yield local


@pytest.fixture(autouse=True)
def many_blocks(monkeypatch):
    monkeypatch.setattr(rows, "BATCH_ROWS", 16)


def files(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def at_row(row, action):
    """A study's `progress`, which does something once that many rows are finished."""
    return lambda done, total: action() if done == row else None


def assert_resumes_to_the_same_bytes(folder, **how):
    counts = []
    autofret.study(CASE, VARY, out=folder / "cluster", resume=True, progress=lambda done, _: counts.append(done), **how)
    autofret.study(CASE, VARY, out=folder / "alone")
    assert 0 < counts[0] < 400 and files(folder / "cluster") == files(folder / "alone")


def test_the_same_bytes_as_one_process(cli, local):
    study = [*STUDY[:-1], "autofrettage.pressure=500:1500:10", "--vary", "material.youngs_modulus=normal(2e5,2%)"]
    alone = cli(*study, "--samples", 9, "--out", "results")
    expected = files("results")
    shutil.rmtree("results")
    assert cli(*study, "--samples", 9, "--out", "results", "--cluster", local.address) == alone
    assert alone.code == 0 and files("results") == expected and b"above collapse" in b"".join(expected.values())


def test_workers_need_none_of_the_users_files(cli, local):
    """Each name is relative, and the workers are in another folder."""
    shutil.copytree(CASES, "cases")
    for name, strength in (("soft", 900), ("hard", 1200)):
        Path(f"{name}.toml").write_text(f'name = "A723-1130"\ncurve.yield_stress = {strength}')
    Path("stress.csv").write_text("depth,hoop_stress\n0,-300\n500,100\n")
    Path("test.csv").write_text(
        "strain,stress (MPa)\n" + "".join(f"{n / 5000},{min(40 * n, 900 + n / 2)}\n" for n in range(300))
    )
    tube = {"cylinder": {"inner_radius": 10, "wall_ratio": 2, "ends": "open"}, "autofrettage": {"overstrain": 0.5}}
    tube |= {"material": {"file": "soft.toml"}}
    measured = "cases/life/measured.toml"
    for case, vary, options in (
        (tube, {"cylinder.wall_ratio": [2, 3]}, {}),
        (tube, {"material.curve.yield_stress": [950, 1000]}, {}),
        (tube, {"material.file": ["soft.toml", "hard.toml"]}, {}),
        (tube, {"material.name": ["A723-1130"]}, {}),
        (measured, {"crack.depth": [1, 2]}, {}),
        (measured, {"residual_stress.file": ["../../stress.csv"]}, {}),
        ({}, {"test.file": ["test.csv"]}, {"command": "fit-curve"}),
    ):
        there = autofret.study(case, vary, cluster=local.address, **options)
        assert there.summary.failed_rows == 0
        assert autofret.to_json(there) == autofret.to_json(autofret.study(case, vary, **options))
    for case, vary, options in (
        (tube, {"material": [{"file": "hard.toml"}]}, {}),
        (tube, {}, {"cases": {"material.name": ["A723-1130", None]}}),
        ({"test": {"file": "test.csv"}}, {"test.stress_unit": ["MPa"]}, {"command": "fit-curve"}),
        ({}, {"test.file": ["test.csv"], "test.stress_unit": ["MPa"]}, {"command": "fit-curve"}),
    ):
        with pytest.raises(autofret.CaseError, match="the workers do not see your files"):
            autofret.study(case, vary, cluster=local.address, **options)


def test_it_follows_the_workers_and_outlives_one_that_is_killed(local, tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "POLL_SECONDS", 0.01)
    with cluster.join_cluster(local.address) as joined, local.workers("pass") as (worker,):
        assert joined.jobs == 2
        assert list(joined.in_order(abs, [-1, -2])) == [1, 2] and joined.jobs == 3
        progress = at_row(160, lambda: stop(worker))
        autofret.study(CASE, VARY, out=tmp_path / "cluster", cluster=local.address, progress=progress)
    autofret.study(CASE, VARY, out=tmp_path / "alone")
    assert worker.returncode and files(tmp_path / "cluster") == files(tmp_path / "alone")


@pytest.mark.parametrize(("prelude", "has"), [(OTHER_VERSION, "0.0.1"), (WITHOUT_AUTOFRET, "none")])
def test_a_worker_without_this_version_is_refused_whenever_it_joins(cli, local, tmp_path, prelude, has):
    refusal = rf"needs autofret {autofret.__version__}, but tcp://127.0.0.1:\d+ has {has}; install"
    with contextlib.ExitStack() as stack:
        progress = at_row(32, lambda: stack.enter_context(local.workers(prelude, threads=4)))
        with pytest.raises(autofret.AutofretError, match=refusal):
            autofret.study(CASE, VARY, out=tmp_path / "cluster", cluster=local.address, progress=progress)
        outcome = cli(*STUDY, "--cluster", local.address)
        assert outcome.code == 2 and f"has {has}; install" in outcome.err and not Path("results").exists()
    assert_resumes_to_the_same_bytes(tmp_path, cluster=local.address)


def test_no_workers_then_none_left_then_no_scheduler(cli, tmp_path, tmp_path_factory, monkeypatch):
    monkeypatch.setattr(cluster, "FIRST_WORKER_SECONDS", 0)
    monkeypatch.setattr(cluster, "NEXT_WORKER_SECONDS", 0)
    with contextlib.ExitStack() as stack:
        local = LocalCluster(tmp_path_factory.mktemp("cluster"), stack)
        outcome = cli(*STUDY, "--cluster", local.address)
        assert outcome.code == 2 and "no workers" in outcome.err and f"dask worker {local.address}" in outcome.err

        with local.workers("pass") as (worker,), pytest.raises(autofret.AutofretError, match="no workers"):
            autofret.study(CASE, VARY, cluster=local.address, progress=at_row(32, lambda: stop(worker)))

        lost = f"^the scheduler at {local.address} was lost"
        progress = at_row(32, lambda: stop(local.scheduler))
        with local.workers("pass"), pytest.raises(autofret.AutofretError, match=lost):
            autofret.study(CASE, VARY, out=tmp_path / "cluster", cluster=local.address, progress=progress)
    assert_resumes_to_the_same_bytes(tmp_path)


def test_an_address_without_a_scheduler(cli, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        outcome = cli(*STUDY, "--cluster", f"127.0.0.1:{silent.getsockname()[1]}")
    assert outcome.code == 2 and "no Dask scheduler answers there" in outcome.err


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--cluster", "unused", "--jobs", 1], "leave out --jobs"),
        (["--cluster", " "], "give the address"),
        (["--cluster", "unused"], "python -m pip install distributed (or, in a clone of autofret: python -m pip"),
    ],
)
def test_refusals_before_any_connection(cli, monkeypatch, options, words):
    monkeypatch.setitem(sys.modules, "distributed", None)
    outcome = cli(*STUDY, *options)
    assert outcome.code == 2 and words in outcome.err


def test_a_cluster_and_an_executor_exclude_each_other(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with ThreadPoolExecutor() as pool, pytest.raises(autofret.CaseError, match="leave out executor"):
        autofret.study(CASE, VARY, cluster="unused", executor=pool)
