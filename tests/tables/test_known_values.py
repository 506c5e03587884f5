"""A table of cases with known values, written in any way, is read right or refused. It is never misread."""

import csv
import io
import os

import pytest
from hypothesis import HealthCheck, event, given, settings
from hypothesis import strategies as st
from tables.books import FORMATS, Shown, Tab, write

from autofret.calculators.unload.calculator import CALCULATOR
from autofret.errors import CaseError
from autofret.studies.case_table import read_cases
from autofret.tables import Dialect
from autofret.units import FRACTION, LENGTH, STRESS, parse_quantity

EXAMPLES = int(os.environ.get("AUTOFRET_EXAMPLES", 100))
SEEDED = settings(
    max_examples=EXAMPLES, derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
KEYS = {
    "cylinder.outer_radius": (LENGTH, {"": 1, "mm": 1, "in": 25.4, "ft": 304.8}),
    "service.pressure": (STRESS, {"": 1, "MPa": 1, "bar": 0.1, "kbar": 100, "psi": 0.006894757293168}),
    "autofrettage.overstrain": (FRACTION, {"": 1, "%": 0.01}),
}
LABELS = ["A", "C", "N", "m", "-", "007", "1.10", "1,5", "a, b; c", '1/4" tube', '"', "x\n" * 7 + "y", "a.pdf", "1|2"]
WORDS = {"utf-8": "Düse 管", "utf-8-sig": "Ø6", "utf-16": "Труба", "cp1252": "Düse", "cp1250": "Tuleja główna"}
WORDS |= {"cp1251": "Труба", "gbk": "高压管", "cp932": "ポンプ", "cp950": "高壓管", "cp949": "고압관"}
NUMBERS = st.builds(lambda digits, places: digits / 10**places, st.integers(1, 99_999), st.integers(0, 3))
NUMBERS |= st.sampled_from([1.125, 1250.0, 0.125, 100000.0])


@st.composite
def tables(draw, typed):
    """Rows of cells, the values that they mean, and their labels. `typed` writes a number, with any unit."""
    count = draw(st.integers(1, 4))
    columns, expected = [], {}
    for key in draw(st.lists(st.sampled_from(list(KEYS)), min_size=1, unique=True)):
        unit, factor = draw(st.sampled_from(list(KEYS[key][1].items())))
        place = draw(st.sampled_from(["{} ({})", "{} [{}]", "{}_{}", "{}\n({})", "row", "cell"]))
        numbers = draw(st.lists(NUMBERS, min_size=count, max_size=count))
        expected[key] = [number * factor for number in numbers]
        name = place.format(key, unit) if unit and "{" in place else key
        cells = [typed(number, unit if place == "cell" else "") for number in numbers]
        columns.append([name, unit if place == "row" else "", *cells])
    if draw(st.booleans()):
        expected["cylinder.ends"] = ["open"] * count
        columns.append(["cylinder.ends", "", *["open"] * count])
    labels = draw(st.none() | st.lists(st.sampled_from([*LABELS, "WORD"]), min_size=count, max_size=count))
    columns += [["part", "", *labels]] if labels else []
    rows = [list(row) for row in zip(*draw(st.permutations(columns)), strict=True) if any(row)]
    titles = draw(st.sampled_from([[], [["Tubes, batch 2"], []], [["Date", "2024-03-01"]], [["# see cylinder.ends"]]]))
    return titles + rows, expected, labels


def assert_right_or_refused(path, content, expected, labels):
    path.write_bytes(content)
    try:
        plan = read_cases(path, CALCULATOR.case, Dialect())
        found = {
            key: [parse_quantity(cell, KEYS[key][0]) for cell in cells] if key in KEYS else cells
            for key, cells in plan["cases"].items()
        }
    except CaseError as error:
        assert " may be " in str(error)  # the one fair refusal: 1,250 with nothing to settle it
        event("refused")
        return
    assert found == {key: pytest.approx(cells) for key, cells in expected.items()}
    if "guessed-encoding" not in plan["note_codes"]:
        assert plan["labels"].get("part") == labels


@SEEDED
@given(data=st.data())
def test_text(tmp_path, data):
    separator = data.draw(st.sampled_from(",;\t|"))
    marks = [(".", ""), (".", ","), (".", "'"), (",", ""), (",", " "), (",", "\u00a0")]
    # Without semicolons, a lone 1.250 is a decimal by rule.
    decimal, group = data.draw(st.sampled_from([*marks, (",", ".")] if separator == ";" else marks))
    style = data.draw(st.sampled_from([",.12g", ",.3f", ".6E"]))

    def typed(number, unit):
        return f"{number:{style}}".translate({ord("."): decimal, ord(","): group}) + f" {unit}".rstrip()

    rows, expected, labels = data.draw(tables(typed))
    if group == "." and len(rows[-1]) == 1:
        rows = [[*row, ""] for row in rows]
    encoding, word = data.draw(st.sampled_from(list(WORDS.items())))
    quoting = data.draw(st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]))
    end = data.draw(st.sampled_from(["\n", "\r\n"]))
    text = io.StringIO()
    csv.writer(text, delimiter=separator, quoting=quoting, lineterminator=end).writerows(rows)
    content = text.getvalue().replace("WORD", word).replace("\u00a0", "\u00a0" if "utf" in encoding else " ")
    labels = labels and [label.replace("WORD", word) for label in labels]
    assert_right_or_refused(tmp_path / "cases.csv", content.encode(encoding), expected, labels)


@settings(SEEDED, max_examples=EXAMPLES // 2)
@given(data=st.data())
def test_workbooks(tmp_path, data):
    decimal = data.draw(st.sampled_from(".,"))

    def typed(number, unit):
        text = f"{number:g} {unit}".replace(".", decimal).strip()
        forms = [text, Shown(number, f'0.0" {unit}"', f"{number:,.1f} {unit}")]
        forms += [Shown(number / 100, "0%", f"{number:.0f}%")] if unit == "%" else [] if unit else [number]
        return data.draw(st.sampled_from(forms))

    rows, expected, labels = data.draw(tables(typed))
    margin = [None] * data.draw(st.integers(0, 2))
    tab = Tab([margin + [cell or None for cell in row] for row in rows])
    if "open" in tab.rows[-1] and tab.rows[-2].count("open") and data.draw(st.booleans()):
        column = tab.rows[-1].index("open")
        tab.rows[-1][column] = None
        tab.merged.append((len(rows) - 2, len(rows) - 1, column, column))
    others = [Tab([["service.pressure"], [1]], "old", hidden=True), Tab([["Notes"]], "notes")]
    tabs = data.draw(st.permutations([tab, *others[: data.draw(st.integers(0, 2))]]))
    assert_right_or_refused(tmp_path / "book", write(data.draw(st.sampled_from(FORMATS)), *tabs), expected, labels)
