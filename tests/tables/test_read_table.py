"""Tables of named columns, as `study --cases` reads them."""

import openpyxl
import pytest

from autofret.errors import CaseError
from autofret.tables import limits, read_table

CASES = {"cylinder.outer_radius": [20.5, "2.5 in"], "cylinder.ends": ["closed", "open"]}
PLAIN = "cylinder.outer_radius,cylinder.ends\n20.5,closed\n2.5 in,open\n"


def read(tmp_path, content):
    path = tmp_path / "cases.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return {column.name: column.values() for column in read_table(path).columns}


@pytest.mark.parametrize(
    "content",
    [
        PLAIN,
        PLAIN.encode("utf-8-sig"),
        PLAIN.replace(",", "\t").encode("utf-16"),
        PLAIN.encode("utf-16-be"),
        PLAIN.replace("\n", "\r"),
        PLAIN.replace(",", " , ").replace("\n", ",\r\n") + ",,\n\n",
        "sep=;\n" + PLAIN.replace(",", ";"),
        "cylinder.outer_radius;cylinder.ends\n20,5;closed\n2,5 in;open",
        '"cylinder.outer_radius","cylinder.ends"\n"20,5","closed"\n\n"2.5\u00a0in","open"',
        "Tubes, second batch\nExported,2024-03-01\n\n" + PLAIN,
        "```csv\n" + PLAIN + "# to do: thicker walls\n```\n",
        ",,\n" + "".join(f",{line}\n" for line in PLAIN.splitlines()),
    ],
)
def test_every_spelling_gives_the_same_cases(tmp_path, content):
    assert read(tmp_path, content) == CASES


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("cylinder.ends\nclosed\nopen\n", {"cylinder.ends": ["closed", "open"]}),
        ("cylinder.outer_radius\n20,5\n2 in\n", {"cylinder.outer_radius": [20.5, "2.0 in"]}),
        ("material.file\nsteel.toml\n", {"material.file": ["steel.toml"]}),
        ("material.name,title\n45KhGMA,\n", {"material.name": ["45KhGMA"], "title": [None]}),
        ("service.pressure [bar]\n8000\n", {"service.pressure": ["8000.0 bar"]}),
        ("service.pressure (ksi)\n60\n400 MPa\n", {"service.pressure": ["60.0 ksi", "400.0 MPa"]}),
        ("aa.b,aa.c\nin,%\n2,70\n", {"aa.b": ["2.0 in"], "aa.c": ["70.0 %"]}),
        ("aa.b;aa.c\n1.200;0,5\n", {"aa.b": [1200.0], "aa.c": [0.5]}),
        ('aa.b,aa.c\n"1,200",0.5\n', {"aa.b": [1200.0], "aa.c": [0.5]}),
        ("aa.b,aa.c\n1.125,nan\n#REF!,1_0\n", {"aa.b": [1.125, "#REF!"], "aa.c": ["nan", "1_0"]}),
        ('n,aa.b\n"1\n2\n3\n4\n5\n6\n""7""",3\n', {"n": ['1\n2\n3\n4\n5\n6\n"7"'], "aa.b": [3.0]}),
        ('"Tubes, as rolled\nn,aa.b\n"A" x,3\n', {"n": ["A x"], "aa.b": [3.0]}),
        ("n,aa.b\nC,open\nD,open\n", {"n": ["C", "D"], "aa.b": ["open", "open"]}),
        ("crack.paris_units\nmm\nin\n", {"crack.paris_units": ["mm", "in"]}),
        ("aa.b,aa.c,aa.d\nn/a,in,text\n1,2,3\n", {"aa.b": ["1.0 n/a"], "aa.c": ["2.0 in"], "aa.d": ["3.0 text"]}),
        ('"aa.b\n(in)",n\n2,A\n', {"aa.b": ["2.0 in"], "n": ["A"]}),
        ("aa.b\nkbar\n6\n", {"aa.b": ["6.0 kbar"]}),
        ("aa.b\n#ЗНАЧ!\n#¡DIV/0!\n# note\n", {"aa.b": ["#ЗНАЧ!", "#¡DIV/0!"]}),
        ("size;kind\n1,5;a\n", {"size": [1.5], "kind": ["a"]}),
    ],
)
def test_small_tables(tmp_path, content, expected):
    assert read(tmp_path, content) == expected


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("aa.b,aa.c\n", "no rows below"),
        ("1,2\n3,4\n", "no row of column names"),
        ("aa.b,aa.b\n1,2\n", "two columns"),
        ("aa.b,aa.c\n1,2\n1,5,2\n", "line 3.*under no name"),
        ("aa.b;aa.c\n1,200;3\n", "line 2.*1.2 or 1200"),
        ("aa.b;aa.c\n1.200;3\n", "line 2.*1.2 or 1200"),
        ("n;aa.b\n1.10;1,250\n", "1.25 or 1250"),
        ('n,aa.b\n"1,2",1.250\n', "1.25 or 1250"),
        ("aa.b,aa.c\n,,in\n1,2\n", "units has one under no name"),
        (b"\xd0\xcf\x11\xe0....", "save it as .xlsx"),
        (b"PK\x03\x04....", "not a readable xlsx"),
        (bytes(range(256)) * 4, "not a text table"),
    ],
)
def test_refusals_name_the_cause(tmp_path, content, message):
    with pytest.raises(CaseError, match=message):
        read(tmp_path, content)


@pytest.mark.parametrize("limit", ["MAX_BYTES", "MAX_ROWS", "MAX_COLUMNS", "MAX_CELLS"])
def test_limits(tmp_path, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(CaseError, match="the limit"):
        read(tmp_path, PLAIN)


def test_missing_file_and_folder(tmp_path):
    for path in (tmp_path / "absent.csv", tmp_path):
        with pytest.raises(CaseError, match=r"no such file|cannot be read"):
            read_table(path)


def test_workbook_keeps_stored_numbers_and_per_cent_formats(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes on the batch"])
    sheet = book.create_sheet("Cases")
    sheet.append(["cylinder.outer_radius", "autofrettage.overstrain"])
    sheet.append([20.125, 0.7])
    sheet.append(["20,5", 0.5])
    sheet["B2"].number_format = "0%"
    book.save(tmp_path / "cases.xlsx")
    table = read_table(tmp_path / "cases.xlsx")
    assert [column.values() for column in table.columns] == [[20.125, 20.5], ["70.0 %", 0.5]]
    assert list(table.lines) == [2, 3]
