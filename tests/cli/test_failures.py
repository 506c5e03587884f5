"""What the system does to a run: folders that cannot be written, a full disk, closed pipes, Ctrl-C, a second run."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from support import CASES, ROOT

CASE = CASES / "published-ratio-2.toml"
COMMAND = [sys.executable, "-m", "autofret", "unload", str(CASE)]
ENVIRONMENT = os.environ | {"PYTHONPATH": str(ROOT)}
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX limits and pipes")


def contents():
    return {path.name: path.read_bytes() for path in Path("results").iterdir()}


def start(*arguments, **options):
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "env": ENVIRONMENT}
    return subprocess.Popen([*COMMAND, *arguments], text=True, **(streams | options))


def test_a_folder_that_cannot_be_made(cli):
    Path("taken").write_text("a file")
    code, _, err = cli("unload", CASE, "--out", "taken/results")
    assert code == 2
    assert "cannot write taken" in err


@pytest.mark.parametrize(
    ("fault", "expected"), [(PermissionError(13, "Permission denied"), 2), (KeyboardInterrupt, 130)]
)
def test_a_fault_on_the_second_file_leaves_the_earlier_results(cli, monkeypatch, fault, expected):
    cli("unload", CASE)
    before, real_open = contents(), Path.open

    def failing_open(path, mode="r", *rest, **options):
        if mode == "xb" and ".json" in path.name:
            raise fault
        return real_open(path, mode, *rest, **options)

    monkeypatch.setattr(Path, "open", failing_open)
    code, _, err = cli("unload", CASE, "--set", "autofrettage.overstrain=0.5")
    assert (code, err[:6]) == (expected, "error:")
    assert contents() == before


@posix
def test_a_full_disk_leaves_the_earlier_results(cli):
    import resource

    cli("unload", CASE)
    before = contents()
    run = start(
        "--set", "output.points=500", preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096))
    )
    err = run.communicate()[1]
    assert (run.returncode, err[:19]) == (2, "error: cannot write")
    assert contents() == before


@posix
def test_a_closed_pipe_is_quiet():
    reading, writing = os.pipe()
    os.close(reading)
    run = start("--json", stdout=writing)
    os.close(writing)
    assert (run.communicate()[1], run.returncode) == ("", 141)


def test_two_runs_in_one_folder_leave_the_files_of_one(cli):
    runs = [start("--set", f"output.points={points}", "--set", "autofrettage.pressure=750") for points in (3000, 4000)]
    assert [(run.communicate()[1], run.returncode) for run in runs] == [("", 0)] * 2
    table, document = (text for _, text in sorted(contents().items()))
    assert table.count(b"\n") - 1 == len(json.loads(document)["profile"]["radius"])


def test_an_ascii_locale(cli):
    Path("tube.toml").write_text(CASE.read_text().replace('title = "', 'title = "Düse 管 '), encoding="utf-8")
    plain = ENVIRONMENT | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    run = subprocess.run([*COMMAND[:-1], "tube.toml"], env=plain, capture_output=True, check=True)
    assert run.stdout.isascii()
    assert b"-678.1 MPa" in run.stdout


def test_the_main_commands_import_nothing_heavy(tmp_path):
    script = f"""
import sys
from autofret.cli.app import run
for command in "load", "unload", "sweep-pressure", "optimal-pressure":
    assert run([command, {str(CASE)!r}, "--quiet"]) == 0
print(*sys.modules)
"""
    run = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, env=ENVIRONMENT, capture_output=True, check=True)
    heavy = ("scipy", "matplotlib", "openpyxl", "rich.console")  # older typer imports the bare package rich
    heavy += tuple(f"autofret.{name}" for name in ("companions", "studies", "regression", "exports", "fitting"))
    assert [name for name in run.stdout.decode().split() if name.startswith(heavy)] == []


@posix
@pytest.mark.parametrize(("tail", "expected"), [(">&-", 0), ("--set nothing=1 2>&-", 2)])
def test_a_closed_stream_keeps_the_exit_code(cli, tail, expected):
    assert subprocess.run(["sh", "-c", f'"$@" {tail}', "sh", *COMMAND], env=ENVIRONMENT).returncode == expected
