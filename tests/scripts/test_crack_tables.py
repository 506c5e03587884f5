"""scripts/crack_tables makes the shipped tables of stress intensities again, and never spoils one."""

import dataclasses
import math
import shutil

import numpy as np
import pytest

from scripts.crack_tables.command import main
from scripts.crack_tables.long_crack import half_plane_coefficients
from scripts.crack_tables.tables import TABLES


@pytest.mark.parametrize(
    ("name", "row"),
    [
        ("bore", "2,0"),
        ("bore", "3,0.4"),
        ("outer", "5,0.8"),
        ("surface", "bore,2,0.5,0.6"),
        ("surface", "outer,5,2,0.8"),
        ("surface", "bore,2,1,0"),
    ],
)
def test_a_row_is_reproduced_to_its_last_digit(name, row):
    """A regression check. The walls are thick: a deep, long crack in a thin one loses three digits to rounding."""
    table, geometry = TABLES[name], tuple(row.split(","))
    assert table.model(*geometry) == pytest.approx(table.shipped_rows()[geometry], rel=0, abs=2 * 10**-table.decimals)


def test_edge_crack_in_a_half_plane():
    """The exact G0 is 1.12152, and the tables claim 0.005 %."""
    assert half_plane_coefficients()[0] == pytest.approx(1.12152, rel=5e-5)


@pytest.fixture
def copied(tmp_path, monkeypatch):
    """Put copies in the place of the shipped files, with models that only look their rows up."""
    for name, table in TABLES.items():
        rows = table.shipped_rows()
        path = shutil.copyfile(table.path, tmp_path / table.path.name)
        monkeypatch.setitem(TABLES, name, dataclasses.replace(table, path=path, model=lambda *at, rows=rows: rows[at]))


def replace_last_bore_row(monkeypatch, last_row):
    table = TABLES["bore"]
    last = table.geometries()[-1]
    changed = dataclasses.replace(table, model=lambda *at: last_row() if at == last else table.model(*at))
    monkeypatch.setitem(TABLES, "bore", changed)


@pytest.mark.parametrize("name", TABLES)
def test_the_grid_is_the_shipped_one(name):
    assert TABLES[name].geometries() == list(TABLES[name].shipped_rows())


@pytest.mark.parametrize("name", TABLES)
def test_the_same_numbers_give_the_same_file(name, copied):
    path = TABLES[name].path
    before = path.read_text()
    path.write_text(before[: before.rindex("\n", 0, -1) + 1])  # without its last row
    assert main([name, "--out", str(path)]) == 0
    assert path.read_text() == before


def test_some_rows_are_written_in_the_tables_order(copied, tmp_path):
    out = tmp_path / "some.csv"
    assert main(["outer", "--wall-ratio", "5", "2", "--a-over-t", "0.4", "--compare", "--out", str(out)]) == 0
    shipped = TABLES["outer"].path.read_text().splitlines()
    assert out.read_text().splitlines() == [line for line in shipped if line.startswith(("#", "w", "2,0.4,", "5,0.4,"))]


def test_a_value_off_the_grid_is_refused(capsys):
    with pytest.raises(SystemExit):
        main(["bore", "--wall-ratio", "1.9"])
    assert "1.75" in capsys.readouterr().err


def test_compare_names_a_row_that_differs(copied, monkeypatch, capsys):
    row = TABLES["bore"].model("5", "0.8")
    replace_last_bore_row(monkeypatch, lambda: row + 1e-4)
    assert main(["bore", "--compare"]) == 1
    assert "row 5,0.8 differs by 1.0e-04\n329 of 330 rows" in capsys.readouterr().out


@pytest.mark.parametrize("arguments", [["bore", "--wall-ratio", "2"], ["outer"]])
def test_a_shipped_file_takes_only_the_whole_of_its_own_table(arguments, copied, capsys):
    path = TABLES["bore"].path
    before = path.read_bytes()
    assert main([*arguments, "--out", str(path)]) == 2
    assert "choose another --out" in capsys.readouterr().err
    assert path.read_bytes() == before


def test_an_interrupted_or_failed_run_leaves_the_file_as_it_was(copied, monkeypatch):
    def interrupt():
        raise KeyboardInterrupt

    path = TABLES["bore"].path
    before = path.read_bytes()
    replace_last_bore_row(monkeypatch, interrupt)
    with pytest.raises(KeyboardInterrupt):
        main(["bore", "--out", str(path)])
    replace_last_bore_row(monkeypatch, lambda: np.full(5, math.nan))
    assert main(["bore", "--out", str(path)]) == 3
    assert path.read_bytes() == before
