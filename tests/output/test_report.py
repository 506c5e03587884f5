import re
import subprocess
import sys
from html.parser import HTMLParser
from typing import Annotated

import numpy as np
import pytest

from autofret import __version__
from autofret.case.base import BaseCase
from autofret.case.material import Material
from autofret.case.table import Table
from autofret.chart import Axis, Band, Figure, Panel, Series
from autofret.keys import Number, Numbers, pressure_key
from autofret.output.report import to_html
from autofret.result import Columns, Quantity, Result, Summary
from autofret.units import FRACTION, LENGTH, NUMBER, STRESS, TEXT


class Shell(Table):
    radius: Annotated[float, Number(LENGTH, "mean radius")] = 25.4
    share: Annotated[float, Number(FRACTION, "share that yields")] | None = 0.7
    readings: Annotated[tuple[float, ...], Numbers(Number(LENGTH, "measured radii"))] | None = None


class Step(Table):
    pressure: Annotated[float, pressure_key("pressure")] | None = None
    shell: Shell | None = None


class ShellCase(BaseCase):
    shell: Shell = Shell()
    material: Material | None = None
    steps: tuple[Step, ...] | None = None


RADIUS = Quantity("radius", LENGTH, "radius", section="Geometry")
HOOP = Quantity("hoop_stress", STRESS, "hoop stress", section="After release")
SUMMARY = Summary([RADIUS, HOOP], {"radius": 25.4, "hoop_stress": -689.4757})


class Page(HTMLParser):
    """The tags, the texts and the table rows of a report."""

    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.texts, self.rows, self.in_row = set(), set(), [], [], False
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes |= {name for name, _ in attributes}
        if tag == "tr":
            self.rows.append([])
            self.in_row = True

    def handle_endtag(self, tag):
        self.in_row &= tag != "tr"

    def handle_data(self, data):
        if data.strip():
            self.texts.append(data.strip())
            if self.in_row:
                self.rows[-1].append(data.strip())


def page(case=None, summary=SUMMARY, figures=(), shown=(), **parts):
    return Page(to_html(Result("shell", ShellCase.parse(case or {}), summary, **parts), figures, shown))


def figure(x, y, text="text"):
    panel = Panel(text, Axis(text, LENGTH), Axis(text, NUMBER), [Series(text, x, y)], [Band(text, 1, 2)])
    return Figure(text, text, [panel])


def test_the_parts_come_in_order_with_the_warnings_first():
    report = page(
        {"title": "Liner"},
        figures=[figure([1, 2], [3, 4])],
        tables={"profile": Columns([RADIUS], {"radius": [1.0, 2.0]})},
        warnings=("the bore yields again", "service.pressure is high"),
        assumptions=(("ends", "closed"),),
    )
    expected = ["Liner", "2 warnings", "The bore yields again", "service.pressure is high", "Assumptions", "closed"]
    expected += ["Results", "Geometry", "After release", "Figures", "Figure 1.", "Profile", "Inputs"]
    places = [report.texts.index(text) for text in expected]
    assert places == sorted(places)
    assert any(f"autofret {__version__}" in text for text in report.texts)


def test_a_bare_result_has_no_empty_sections():
    texts = page().texts
    assert "The calculation gave no warnings." in texts
    assert not {"Assumptions", "Figures"} & set(texts)


def test_markup_stays_text_wherever_it_is():
    text = '"><script src=//example.org>x</script>&amp;'
    quantity = Quantity(text, TEXT, text, section=text)
    report = page(
        {"title": text, "material": {"name": "A723-1130", "description": text}},
        Summary([quantity], {text: text}),
        [figure([1, 2], [3, 4], text)],
        tables={text: Columns([quantity], {text: [text]})},
        warnings=(text,),
        assumptions=((text, text),),
    )
    assert not report.tags & {"script", "link", "img", "iframe"}
    assert not report.attributes & {"src", "href"}
    assert report.texts[0] == text
    assert not re.search(r"url\(|@import", report.texts[1])
    assert [text] * 3 in report.rows


def test_results_and_inputs_are_in_the_units_of_output():
    rows = page({"output": {"units": "us"}}).rows
    assert ["Hoop stress", "−100.0", "ksi", "hoop_stress"] in rows
    assert ["radius", "1 in (25.4 mm)", "mean radius"] in rows
    assert ["share", "70 %", "share that yields"] in rows


def test_a_null_result_is_worded_or_left_out():
    quantities = [Quantity("life", NUMBER, "life", absent="unlimited"), Quantity("depth", LENGTH, "depth", absent="")]
    report = page(summary=Summary(quantities, {"life": None, "depth": None}))
    assert ["Life", "unlimited", "life"] in report.rows
    assert "depth" not in report.texts


def test_a_named_material_is_spelled_out_with_the_units_of_its_laws():
    values = {row[0]: row[1] for row in page({"material": {"name": "A723-1130"}}).rows}
    assert (values["youngs_modulus"], values["curve.yield_stress"]) == ("209000 MPa", "1130 MPa")
    assert values["reverse.type"] == "tanh"


def test_a_long_list_keeps_its_ends_and_says_how_much_is_missing():
    rows = page({"shell": {"readings": list(range(1, 1001))}}).rows
    text = "1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, … 984 more …, 997, 998, 999, 1000 mm"
    assert ["readings", text, "measured radii"] in rows


def test_steps_get_a_row_each_up_to_a_limit():
    rows = page({"steps": [{"shell": {"radius": 12}}, *({"pressure": k} for k in range(2, 501))]}).rows
    assert ["No.", "shell.radius", "mm", "shell.share", "%", "pressure", "MPa"] in rows
    assert all(row in rows for row in (["1", "12", "70", "–"], ["…"] * 4, ["500", "–", "–", "500"]))
    assert len(rows) < 80


@pytest.mark.parametrize(
    ("values", "cells"),
    [
        ([-912.34, -1e-13, 25.0], ["−912.3", "0.0", "25.0"]),
        ([1000.0, 1000.5, 1001.0], ["1000.00", "1000.50", "1001.00"]),
        ([0.0012, np.nan, 3.4e9], ["0.0012", "–", "3.4e+09"]),
    ],
)
def test_shown_columns_get_digits_that_suit_their_values(values, cells):
    table = Columns([RADIUS, HOOP], {"radius": values, "hoop_stress": [1.0, 2.0, 3.0]})
    rows = page(tables={"table": table}, shown=["radius", "not_in_this_result"]).rows
    start = rows.index(["Radius", "mm"]) + 1
    assert rows[start : start + 3] == [[cell] for cell in cells]


def test_an_excerpt_has_both_ends_and_prefers_the_columns_that_are_drawn():
    columns = {f"c{k}": np.linspace(100, 200, 1001) + k for k in range(30)}
    table = Columns([Quantity(name, NUMBER, name) for name in columns], columns)
    report = page(tables={"profile": table}, figures=[figure(columns["c0"], columns["c25"])])
    header, *body = (row for row in report.rows if len(row) == 9)
    assert (header[0], header[-1]) == ("c0", "c25")
    assert (body[0][0], body[-1][0], len(body)) == ("100.0", "200.0", 21)
    assert "21 of 1001 rows and 9 of 30 columns; the CSV file has them all." in report.texts


def test_another_process_without_matplotlib_gives_the_same_page(tmp_path):
    script = (
        "import runpy, sys; sys.modules['matplotlib'] = None; test = runpy.run_path(sys.argv[1]);"
        "print(ascii(test['page'](figures=[test['figure']([1, 2], [3, 4])]).texts))"
    )
    child = subprocess.run([sys.executable, "-c", script, __file__], cwd=tmp_path, capture_output=True, check=True)
    assert child.stdout.decode().strip() == ascii(page(figures=[figure([1, 2], [3, 4])]).texts)
