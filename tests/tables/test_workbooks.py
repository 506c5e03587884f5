"""What a workbook shows is what is read, in each of its formats."""

import datetime
import struct
import sys

import pytest
from tables.books import FORMATS, Shown, Tab, patched, write

from autofret.errors import CaseError, MissingExtraError
from autofret.tables import Dialect, read_records, read_table

each_format = pytest.mark.parametrize("kind", FORMATS)
FORMULAS = Tab([["part", "aa.b"], ["A", "=1-1"], [None, "=2-2"]])


@pytest.fixture
def read(tmp_path):
    def call(content, **dialect):
        (tmp_path / "book").write_bytes(content)
        return read_table(tmp_path / "book", Dialect(**dialect))

    return call


def values(table):
    return [column.values() for column in table.columns]


def codes(table):
    return [warning.code for warning in table.warnings]


def zeros(kind, program=None):
    """Formulas stored as 0: by a script, or with the marks that this program leaves."""
    content = write(kind, FORMULAS)
    if kind == "xls":
        content = content.replace(b"\3\0\0\0\0\0\xff\xff", bytes(8))
        return content.replace(b"None   ", b"\4\0\0Calc") if program else content
    if kind == "ods":
        content = patched(content, ("table:formula", 'office:value-type="float" office:value="0" table:formula'))
        return patched(content, ("a script", {"xl": "MicrosoftOffice", "Calc": "LibreOffice"}.get(program, "ODFPY")))
    content = patched(content, ("</f><v", "</f><v>0</v><v"))  # the first value counts
    saved = [(' fullCalcOnLoad="1"', ""), ("<workbookPr", f'<fileVersion appName="{program}"/><workbookPr')]
    return patched(content, *saved) if program else content


@each_format
def test_formulas_that_were_never_calculated_are_refused(read, kind):
    for content in (write(kind, FORMULAS), zeros(kind)):
        table = read(content)
        assert len(table) == 2
        with pytest.raises(CaseError, match=r'line 2, column 2 "aa.b": the formula was never calculated'):
            values(table)
    with pytest.raises(CaseError, match="line 1: a formula was never calculated"):
        read(write(kind, Tab([["aa.b", "=1"], [1, 2]])))


@pytest.mark.parametrize(
    ("kind", "program"), [("xlsx", "xl"), ("ods", "xl"), ("xlsx", "Calc"), ("ods", "Calc"), ("xls", "Calc")]
)
def test_a_calculated_zero_is_a_value(read, kind, program):
    table = read(zeros(kind, program))
    assert values(table)[1] == [0, 0]
    assert codes(table) == (["zero-formulas"] if program == "Calc" else [])


@each_format
def test_the_unit_in_a_number_format_counts(read, kind):
    cells = {
        Shown(0.25, '0.000" in"', "0.250 in"): "0.25 in",
        Shown(1.125, '0.0\\"', '1.1"'): '1.125 "',
        Shown(0.375, '# ?/8" in"', "3/8 in"): "0.375 in",
        Shown(90, "0\\ \\k\\s\\i", "90 ksi"): "90.0 ksi",
        Shown(-6200, '#,##0" bar";[Red]-#,##0" bar"', "-6,200 bar"): "-6200.0 bar",
        Shown(800, 'General" N/mm²"', "800 N/mm²"): "800.0 N/mm2",
        Shown(60, '"ksi "0', "ksi 60"): "60.0 ksi",
        Shown(60, '0" (ksi)"', "60 (ksi)"): "60.0 ksi",
        Shown(60, "0 [$psi-409]", "60 psi"): "60.0 psi",
        Shown(6, '"Ø"0.0', "Ø6.0"): 6,
        Shown(0.7, "0.0%", "70.0%"): "70.0 %",
        Shown(70, '0"%"', "70%"): "70.0 %",
        Shown(1250, '_(* #,##0.00_);_(* \\(#,##0.00\\);_(* "-"??_);_(@_)', " 1.250,00 "): 1250,
        Shown(2e5, "0.00E+00", "2.00E+05"): 2e5,
    }
    assert values(read(write(kind, Tab([["aa.b"], *([cell] for cell in cells)])))) == [list(cells.values())]


@each_format
def test_errors_dates_and_scaled_numbers_are_no_numbers(read, kind):
    cells = ["#DIV/0!", datetime.date(2024, 5, 2), Shown(90000, '0," ksi"', "90 ksi")]
    content = write(kind, Tab([["aa.b"], *([cell] for cell in cells)]))
    if kind == "ods":
        content = patched(content, ("<style:style ", '<style:style style:display-factor="1000" '))
    error, date, scaled = values(read(content))[0]
    assert (error, date[:10], "shown as" in scaled) == ("#DIV/0!", "2024-05-02", True)


@each_format
def test_a_merged_cell_gives_its_value_to_each_row(read, kind):
    rows = [["Tubes"], ["part", "aa.b", "aa.c"], [None, "in", None], ["A", 1, "open"], ["B", 2], ["C", 3], ["D", 4]]
    merged = [(0, 0, 0, 2), (1, 2, 0, 0), (1, 2, 2, 2), (3, 5, 2, 2), (6, 6, 1, 2)]
    assert values(read(write(kind, Tab(rows, merged=merged)))) == [
        list("ABCD"),
        ["1.0 in", "2.0 in", "3.0 in", "4.0 in"],
        ["open", "open", "open", 4],
    ]


@each_format
def test_the_visible_sheet_is_read(read, kind):
    old, new = Tab([["aa.b"], [1]], "old", hidden=True), Tab([["aa.b"], [2]])
    for sheet, expected in ((None, 2), ("old", 1)):
        table = read(write(kind, old, new), sheet=sheet)
        assert (values(table), codes(table)) == ([[expected]], [])
    assert codes(read(write(kind, old, Tab([["Notes"]])))) == ["hidden-cells"]
    with pytest.raises(CaseError, match="give --sheet"):
        read(write(kind, new, Tab(new.rows, "copy")))


@each_format
def test_hidden_rows_and_columns_are_read_and_named(read, kind):
    table = read(write(kind, Tab([["n", "aa.b"], ["A", 1], ["B", 2]], hidden_rows=(2,), hidden_columns=(0, 1))))
    assert values(table)[1] == [1, 2]
    assert 'read like the rest: line 3, column 2 "aa.b";' in table.warnings[0]


def test_a_stored_number_does_not_settle_the_decimal_mark_of_text(read):
    with pytest.raises(CaseError, match=r"1\.25 or 1250"):
        values(read(write("xlsx", Tab([["aa.b"], [2.5], ["1,250"]]))))


@each_format
def test_a_record_of_measurements(tmp_path, kind):
    rows = [["Strain", "Load"], *([row / 8, Shown(row, '0" kN"', f"{row} kN")] for row in range(9))]
    (tmp_path / "book").write_bytes(write(kind, Tab(rows)))
    strain, load = (column.numbers() for column in read_records(tmp_path / "book").tables[0].columns)
    assert (strain.values[-2], load.values[-1], load.unit) == (0.875, 8, "kN")


def test_the_bare_records_of_excel_2(read):
    def record(code, body):
        return struct.pack("<HH", code, len(body)) + body

    cells = record(4, bytes(7) + b"\4aa.b") + record(3, struct.pack("<HH3xd", 1, 0, 2.5))
    assert values(read(record(9, b"\2\0\x10\0") + cells + record(10, b""))) == [[2.5]]


def test_repeated_cells_of_ods(read):
    content = write("ods", Tab([["aa.b", "aa.c"], [5]]))
    twice = ('office:value="5"', 'office:value="5" table:number-columns-repeated="2"')
    assert values(read(patched(content, twice))) == [[5], [5]]
    with pytest.raises(CaseError, match="the limit"):
        read(patched(content, ('repeated="900"', 'repeated="9000000000"')))


def test_a_unit_that_a_script_left_out_of_the_text_of_ods_is_refused(read):
    style = '<n:number-style xmlns:n="n"><n:number/><n:text> ksi</n:text></n:number-style><style:style '
    assert values(read(patched(write("ods", Tab([["aa.b"], [Shown(9, "", "9 ksi")]])), ("<style:style ", style))))
    with pytest.raises(CaseError, match="'ksi' in a number format"):
        read(patched(write("ods", Tab([["aa.b"], [9]])), ("<style:style ", style)))


@pytest.mark.parametrize(("kind", "library"), [("xlsx", "openpyxl"), ("xls", "xlrd")])
def test_a_missing_library_is_named(read, monkeypatch, kind, library):
    content = write(kind, FORMULAS)
    monkeypatch.setitem(sys.modules, library, None)
    with pytest.raises(MissingExtraError, match=f"pip install {library}"):
        read(content)
