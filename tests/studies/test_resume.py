"""An interrupted study keeps its rows and any earlier result, and resumes to the same bytes."""

import codecs
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from support import CASES, ROOT, autofret_under

import autofret
from autofret.studies import rows
from autofret.studies.journal import Journal

WATERJET = CASES / "waterjet-intensifier.toml"
VARY = {"cylinder.wall_ratio": "normal(2.5, 0.8)"}
PARTIAL = "waterjet-intensifier.study.partial.csv"
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs signals and locks")


@pytest.fixture
def small_blocks(monkeypatch):
    monkeypatch.setattr(rows, "BATCH_ROWS", 16)


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def run(out, seed=0, stop=None, **options):
    def progress(done, total):
        counts.append(done)
        if done == stop:
            raise KeyboardInterrupt

    counts = []
    autofret.study(WATERJET, VARY, command="load", samples=70, seed=seed, out=out, progress=progress, **options)
    return counts


@pytest.mark.parametrize(("cut", "start"), [(0, 48), (1, 32), (10**6, 0)])
def test_resume_after_a_torn_line(small_blocks, tmp_path, cut, start):
    run(tmp_path / "whole")
    with pytest.raises(KeyboardInterrupt):
        run(tmp_path / "parts", stop=48)
    partial = tmp_path / "parts" / PARTIAL
    kept = partial.read_bytes()
    assert kept.count(b"\n") == 49
    partial.write_bytes(kept[: max(len(kept) - cut, 5)])
    assert run(tmp_path / "parts", resume=True)[0] == start
    assert contents(tmp_path / "parts") == contents(tmp_path / "whole")


def test_another_study_is_not_resumed_and_spares_the_earlier_result(small_blocks, tmp_path):
    run(tmp_path)
    earlier = contents(tmp_path)
    with pytest.raises(autofret.CaseError, match="--resume"):
        run(tmp_path, seed=1, resume=True)
    assert contents(tmp_path) == earlier
    with pytest.raises(KeyboardInterrupt):
        run(tmp_path, seed=1, stop=32)
    unfinished = contents(tmp_path)
    assert earlier.items() < unfinished.items()
    for other in ({"seed": 2}, {"seed": 1, "settings": {"service.pressure": 1}}, {"seed": 1, "thorough": True}):
        with pytest.raises(autofret.CaseError, match="--resume"):
            run(tmp_path, resume=True, **other)
    assert contents(tmp_path) == unfinished


def test_a_study_whose_case_has_further_keys_is_not_resumed(tmp_path):
    with pytest.raises(KeyboardInterrupt):
        run(tmp_path, stop=0, cases={"cylinder.ends": ["open"]})
    with pytest.raises(autofret.CaseError, match="--resume"):
        run(tmp_path, resume=True)


def test_a_full_disk_is_a_message_and_the_study_resumes(small_blocks, cli, monkeypatch):
    arguments = "study", WATERJET, "--vary", "cylinder.wall_ratio=2:3:40"
    cli(*arguments, "--out", "whole")
    real = Journal.append

    def append(journal, lines):
        if journal.rows:
            raise OSError(28, "No space left on device")
        real(journal, lines)

    with monkeypatch.context() as patch:
        patch.setattr(Journal, "append", append)
        outcome = cli(*arguments)
    assert outcome.code == 2 and "No space left" in outcome.err and "--resume" in outcome.err
    assert cli(*arguments, "--resume").code == 0
    assert contents("results") == contents("whole")


def test_a_table_that_is_not_ascii_resumes_with_one_byte_order_mark(small_blocks, tmp_path):
    cases = {"title": ["plain"] * 39 + ["Düse"]}

    def stop(done, total):
        if done == 32:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        autofret.study(WATERJET, cases=cases, command="load", out=tmp_path, progress=stop)
    result = autofret.study(WATERJET, cases=cases, command="load", out=tmp_path, resume=True)
    assert contents(tmp_path)[PARTIAL.replace(".partial", "")] == codecs.BOM_UTF8 + autofret.to_csv(result).encode()


def test_a_file_system_that_counts_no_links(tmp_path, monkeypatch):
    real, calls = os.fstat, iter(range(100))

    def fstat(handle):
        assert next(calls) < 99, "the lock is tried for ever"
        found = real(handle)
        return os.stat_result((*found[:3], 0, *found[4:]))

    monkeypatch.setattr(os, "fstat", fstat)
    assert run(tmp_path)[-1] == 70


@posix
def test_two_runs_in_one_folder_take_turns(small_blocks, tmp_path):
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(lambda seed: run(tmp_path / "both", seed), [1, 2]))
    for seed in (1, 2):
        run(tmp_path / str(seed), seed)
    assert contents(tmp_path / "both") in (contents(tmp_path / "1"), contents(tmp_path / "2"))


@posix
@pytest.mark.parametrize("start_method", ["fork", "spawn"])
def test_a_killed_run_leaves_no_worker_and_resumes(cli, tmp_path, start_method):
    arguments = ["study", str(WATERJET), "--command", "load", "--vary", "cylinder.wall_ratio=1.2:1.5:5000", "-q"]
    arguments += ["--set", "solver.elements=16"]
    command = [*autofret_under(start_method), *arguments, "--jobs", "2", "--out", tmp_path / "parts"]
    partial = tmp_path / "parts" / PARTIAL
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE) as process:
        while process.poll() is None and not (partial.exists() and partial.stat().st_size > 10_000):
            time.sleep(0.002)
        process.kill()
        process.communicate(timeout=60)  # the pipe closes once the workers have ended too
    assert process.returncode == -signal.SIGKILL
    assert cli(*arguments, "--out", "parts", "--resume").code == cli(*arguments, "--out", "whole").code == 0
    assert contents("parts") == contents("whole")
