"""Numbers, encodings and blocks of measurements."""

import numpy as np
import pytest

from autofret.errors import CaseError
from autofret.tables import Dialect, read_records
from autofret.tables.numbers import parse_number


def tables(tmp_path, content, **dialect):
    (tmp_path / "data.txt").write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_records(tmp_path / "data.txt", Dialect(**dialect)).tables


@pytest.mark.parametrize(
    "cell",
    [
        "-1234.5",
        "-1234,5",
        "-1,234.5",
        "-1.234,5",
        "−1\u202f234,5",
        "-1'234.5",
        "(1234.5)",
        "1234,5-",
        "-1,2345E+03",
        "-1.2345D3",
        "－１２３４．５",
    ],
)
def test_spellings_of_one_number(cell):
    assert parse_number(cell)[:2] == (-1234.5, -1234.5)


@pytest.mark.parametrize(
    "cell", ["18.08.2022", "2022-08-18", "10:15:00", "1_000", "1e999", "12,34.5", "1 2", "10³", "-5-"]
)
def test_what_is_no_number(cell):
    assert parse_number(cell) is None


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Déformation à", "cp1252"),
        ("Удлинение", "cp1251"),
        ("Деформация", "cp866"),
        ("Нагрузка", "koi8_r"),
        ("応力", "cp932"),
        ("Pièce", "cp1252"),
        ("Ø 12 × 3", "cp1252"),
        ("45ХГМА", "cp1251"),
        ("Siła, Odkształcenie", "cp1250"),
        ("Napětí, Čas", "cp1250"),
        ("Dış çap, Kalınlık", "cp1254"),
        ("Παραμόρφωση", "cp1253"),
        ("高压管", "gbk"),
        ("高壓管", "cp950"),
        ("변형률", "cp949"),
        ("Länge", "utf-32"),
    ],
)
def test_encodings(tmp_path, name, encoding):
    [table] = tables(tmp_path, f"{name};b\n0,5;1\n1,5;2\n".encode(encoding))
    assert table.columns[0].name == name


def test_a_doubtful_mark_is_settled_by_another_column_or_by_the_user(tmp_path):
    assert list(tables(tmp_path, "a;b\n1.250;0,5\n2.500;1\n")[0].columns[0].numbers().values) == [1250, 2500]
    assert list(tables(tmp_path, "a;b\n1,250;5\n2,500;6\n", decimal=",")[0].columns[0].numbers().values) == [1.25, 2.5]
    with pytest.raises(CaseError, match=r"line 2.*1\.25 or 1250"):
        tables(tmp_path, "a;b\n1,250;5\n2,500;6\n")[0].columns[0].numbers()


def test_a_gap_between_blanks_stays_in_its_column_or_is_refused(tmp_path):
    lines = [f"{row:6.1f}{'' if row > 4 else 2 * row:>6}{3 * row:6.1f}" for row in range(9)]
    [table] = tables(tmp_path, "\n".join(lines))
    assert np.isnan(table.columns[1].numbers().values[5:]).all()
    assert table.columns[2].numbers().values[-1] == 24
    with pytest.raises(CaseError, match="blanks do not show"):
        tables(tmp_path, "\n".join(" ".join(line.split()) for line in lines))


def test_an_unclosed_quote_in_a_title_swallows_no_rows(tmp_path):
    [table] = tables(tmp_path, '"Bar, as rolled\na,b\n' + "".join(f"{row},{row / 2}\n" for row in range(20)))
    assert (len(table), table.columns[1].name) == (20, "b")


def test_units_in_cells_must_agree(tmp_path):
    first, second = tables(tmp_path, "a,b\n1 kN,1 mm\n2 kN,2 in\n")[0].columns
    assert first.numbers().unit == "kN"
    with pytest.raises(CaseError, match="one unit in a column"):
        second.numbers()
