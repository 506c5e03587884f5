"""Other systems and programs: Windows (simulated), spreadsheets, odd file names, wrappers, and typer's help."""

import codecs
import csv
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support import CASES, ROOT

from autofret.cli import options
from autofret.output import files
from autofret.output.delimited import cell

CASE = CASES / "published-ratio-2.toml"
ENVIRONMENT = os.environ | {"PYTHONPATH": str(ROOT)}
linux = pytest.mark.skipif(sys.platform != "linux", reason="needs file names of any bytes, and /proc")


def contents():
    return {path.name: path.read_bytes() for path in Path("results").iterdir()}


def pretend(monkeypatch, module, platform):
    """For this module alone, since the libraries that load meanwhile would believe it too."""
    monkeypatch.setattr(module, "sys", type(sys)("sys"))
    vars(module.sys).update(vars(sys), platform=platform)


@pytest.mark.parametrize("platform", ["win32", "linux"])
@pytest.mark.parametrize("ending", [".csv", ".json"])
@pytest.mark.parametrize("command", [["unload"], ["study", "--vary", "cylinder.wall_ratio=2,3"]])
def test_a_result_that_is_open_in_excel_leaves_all_the_earlier_files(cli, monkeypatch, command, ending, platform):
    cli(*command, CASE)
    before, real = contents(), Path.replace

    def replace(source, target):
        if ending in (source.suffix, target.suffix):
            raise PermissionError(13, "Access is denied")
        return real(source, target)

    pretend(monkeypatch, files, platform)
    monkeypatch.setattr(Path, "replace", replace)
    code, _, err = cli(*command, CASE, "--set", "autofrettage.overstrain=0.5", "--report")
    assert code == 2 and f"{ending}: Access is denied; close it" in err
    assert {name: text for name, text in contents().items() if ".partial." not in name} == before
    monkeypatch.setattr(Path, "replace", real)
    assert cli(*command, CASE, "--set", "autofrettage.overstrain=0.5").code == 0
    assert contents().keys() == before.keys() and contents() != before


@linux
def test_a_study_leaves_no_lock_where_an_open_file_cannot_be_removed(cli, monkeypatch):
    real = Path.unlink

    def unlink(path, missing_ok=False):
        if any(os.path.realpath(handle) == str(path.resolve()) for handle in Path("/proc/self/fd").iterdir()):
            raise PermissionError(13, "The file is being used")
        real(path, missing_ok)

    monkeypatch.setattr(Path, "unlink", unlink)
    assert cli("study", CASE, "--vary", "cylinder.wall_ratio=2,3").code == 0
    assert sorted(Path(name).suffix for name in contents()) == [".csv", ".json"]


def test_wildcards_are_expanded_on_windows(cli, monkeypatch):
    Path("in [1]").mkdir()
    for name in "ab":
        cli("unload", shutil.copy(CASE, f"in [1]/{name}.toml"))
    assert cli("check", "results/*.json").code == 2
    pretend(monkeypatch, options, "win32")
    assert "2 ok" in cli("check", "results/*.json", "--from", "in [1]/?.toml").out
    assert "no such file" in cli("check", "other/*.json").err
    assert options.expand_wildcards(["--separator", "*"]) == ["--separator", "*"]


@linux
def test_a_file_name_that_is_not_utf_8(cli):
    name = os.fsdecode(b"d\xfcse")
    Path(f"{name}.toml").write_text(cli("materials", "A723-1130").out, encoding="utf-8")
    assert cli("unload", CASE, "--set", f"material.file={Path.cwd() / name}.toml", "--report").code == 0
    strains = [step / 5000 for step in range(400)]
    rows = (f"{strain},{min(205000 * strain, 800 + 2000 * strain)}" for strain in strains)
    Path(f"{name}.csv").write_text("\n".join(["strain,stress (MPa)", *rows]))
    assert cli("fit-curve", f"{name}.csv", "--report").code == 0
    assert cli("check", "results").code == 0
    Path(f"{name}.csv").write_text("nothing")
    assert cli("fit-curve", f"{name}.csv").code == 2


@linux
@pytest.mark.parametrize("command", [["unload"], ["study", "--vary", "cylinder.wall_ratio=2,3"]])
def test_a_long_file_name(cli, command):
    assert cli(*command, shutil.copy(CASE, "管" * 78 + ".toml")).code == 0
    code, _, err = cli(*command, shutil.copy(CASE, "管" * 83 + ".toml"))
    assert code == 2 and "shorter name" in err


@pytest.mark.parametrize("title", ["4340.10", "1e3", "1_000", "+5", "true", "nan", "[1]"])
def test_a_title_stays_as_typed(cli, title):
    for command in (["load"], ["study", "--vary", "cylinder.wall_ratio=2,3"]):
        assert json.loads(cli(*command, CASE, "--json", "--set", f"title={title}").out)["case"]["title"] == title


def test_labels_open_in_a_spreadsheet_as_typed(cli):
    table = 'part,temp_C,cylinder.wall_ratio\nDüse Ø6,-40,2\nТруба,20,2.5\n"1/4"" tube",+60,3\n'
    Path("labels.csv").write_text(table, encoding="utf-8")
    assert cli("study", CASE, "--cases", "labels.csv").code == cli("check", "results").code == 0
    written = contents()[f"{CASE.stem}.study.csv"]
    assert written.startswith(codecs.BOM_UTF8)
    rows = csv.DictReader(written.decode("utf-8-sig").splitlines())
    assert [(row["part"], row["temp_C"]) for row in rows] == [("Düse Ø6", "-40"), ("Труба", "20"), ('1/4" tube', "+60")]
    assert json.loads(contents()[f"{CASE.stem}.study.json"])["table"]["temp_C"] == ["-40", "20", "+60"]
    cli("study", CASE, "--vary", "cylinder.wall_ratio=2,3")
    assert contents()[f"{CASE.stem}.study.csv"].isascii()


@pytest.mark.parametrize(("name", "start"), [("Prüfung", codecs.BOM_UTF8), ("test", b"")])
def test_any_table_has_a_byte_order_mark_unless_it_is_ascii(cli, name, start):
    assert cli("history", CASE, "--set", f'steps=[{{pressure = 100, name = "{name}"}}]').code == 0
    assert any(name.encode() in text for text in contents().values())
    for file, text in contents().items():
        is_named = file.endswith(".csv") and name.encode() in text
        assert text.startswith(start) if is_named else text.isascii()


@pytest.mark.parametrize("text", ["=1", "-1+1", "+A1", "-A", "@SUM(A1)", " =1", "-2 A1", "-1|a!b", "-1e5(1)", "-1\n=1"])
def test_text_that_could_be_a_formula_is_guarded(text):
    assert cell(text).strip('"') == f"'{text}"


def test_a_wrapper_keeps_control_after_the_command(tmp_path):
    script = (
        "from autofret.__main__ import main\ntry: main()\nexcept SystemExit as end: raise SystemExit(40 + end.code)"
    )
    command = [sys.executable, "-c", script, "unload", "nothing.toml"]
    assert subprocess.run(command, cwd=tmp_path, env=ENVIRONMENT, capture_output=True).returncode == 42


def test_a_figure_under_jupyters_backend(tmp_path):
    environment = ENVIRONMENT | {"MPLBACKEND": "module://matplotlib_inline.backend_inline"}
    command = [
        sys.executable,
        "-m",
        "autofret",
        "plate-fracture",
        CASES / "plate-fracture/tie-plate.toml",
        "--plot=svg",
    ]
    run = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True)
    assert run.returncode == 0, run.stderr


def test_letters_that_no_font_has_are_warned_of(cli, monkeypatch, caplog):
    from matplotlib import font_manager, get_data_path
    from matplotlib.figure import Figure

    shipped = [font for font in font_manager.fontManager.ttflist if font.fname.startswith(get_data_path())]
    monkeypatch.setattr(font_manager.fontManager, "ttflist", shipped)
    monkeypatch.setattr(Figure, "savefig", lambda *_, **__: None)
    arguments = "load", CASE, "--strict", "--set", "autofrettage.overstrain=0.1", "--set", "title=Düse 圆筒 ⏜"
    code, _, err = cli(*arguments, "--plot", "pdf")
    assert code == 1 and "has the letters 圆筒, so" in err and "missing-font" in err  # the arc is in another font
    assert cli(*arguments, "--plot", "svg").code == 0
    assert not caplog.records


@pytest.mark.parametrize("command", [[], ["unload"], ["study"], ["check"], ["new"]])
def test_a_switch_shows_no_value_in_the_help(cli, command):
    out = cli(*command, "--help").out
    assert "--help" in out and "bool" not in out.lower()


def test_a_missing_argument_is_a_message(cli):
    code, _, err = cli("unload")
    assert code == 2 and "Missing argument" in err
