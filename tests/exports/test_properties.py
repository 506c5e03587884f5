"""A test of known E, Rp0.2 and Rm, in any layout, units, signs and grouping, is read right or refused.

For a longer search: AUTOFRET_EXAMPLES=5000 pytest tests/exports/test_properties.py
"""

import os
from typing import NamedTuple

import numpy as np
import pytest
from fitting.synthetic import DIAMETER, GAUGE, Metal, case_of, channels, rows
from hypothesis import HealthCheck, event, given, settings
from hypothesis import strategies as st

from autofret.errors import CaseError
from autofret.exports.record import Log
from autofret.fitting.flow_curve import evaluate_flow_curve
from autofret.fitting.tensile import evaluate_tensile
from autofret.materials.elasticity import Elasticity

SEEDED = settings(
    max_examples=int(os.environ.get("AUTOFRET_EXAMPLES", "50")),
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
UNITS = {
    "S": {"MPa": 1, "ksi": 6.894757, "psi": 6.894757e-3, "Pa": 1e-6, "GPa": 1e3},
    "F": {"N": 1, "kN": 1e3, "lbf": 4.448222},
    "e": {"mm/mm": 1, "%": 0.01, "microstrain": 1e-6},
    "dL": {"mm": 1, "in": 25.4, "um": 1e-3},
    "x": {"mm": 1, "in": 25.4},
    "t": {"s": 1},
}
NAMES = {
    "S": ["Stress", "Spannung", "Eng. stress"],
    "F": ["Force", "Load", "Kraft"],
    "e": ["Strain", "Dehnung", "Axial strain"],
    "dL": ["Extensometer", "Ext"],
    "x": ["Crosshead", "Stroke"],
    "t": ["Time"],
}
DIALECTS = [(",", "."), (";", ","), ("\t", "."), ("\t", ",")]
GROUPINGS = ["beside", "beside, numbered", "beside, by kind", "below", "below, headed", "below, named"]


class Column(NamedTuple):
    key: str
    name: str
    unit: str
    stated: bool

    def heading(self, suffix=""):
        return f"{self.name}{suffix} ({self.unit})" if self.stated else self.name + suffix


@st.composite
def metals(draw):
    modulus, strongest = draw(st.sampled_from([(205e3, 1400), (110e3, 900), (70e3, 450)]))
    proof = draw(st.integers(150, strongest))
    return Metal(modulus, proof, proof * draw(st.integers(105, 150)) / 100, draw(st.integers(4, 30)) / 100)


@st.composite
def layouts(draw):
    loads = draw(st.sampled_from([["S"], ["F"], ["F", "S"]]))
    deformations = draw(st.sampled_from([["e"], ["dL"], ["dL", "e"]]))
    keys = draw(st.permutations(loads + deformations + draw(st.sampled_from([[], ["t"], ["x"], ["t", "x"]]))))
    stated = st.sampled_from([True, True, True, False])
    return [
        Column(key, draw(st.sampled_from(NAMES[key])), draw(st.sampled_from(list(UNITS[key]))), draw(stated))
        for key in keys
    ]


def recorded(metal, layout, points, sign, broken):
    strain, stress = metal.curve(points)
    if broken:
        strain, stress = np.append(strain, [strain[-1]] * 3), np.append(stress, [0] * 3)
    values = channels(strain, stress)
    return [values[each.key] / UNITS[each.key][each.unit] * (1 if each.key == "t" else sign) for each in layout]


def written(tests, layout, grouping, separator, decimal):
    def table(names, columns):
        return separator.join(names) + "\n" + rows(*columns, separator=separator, decimal=decimal)

    names = [column.heading() for column in layout]
    if grouping.startswith("beside"):
        longest = max(len(test[0]) for test in tests)
        places = [(number, index) for number in range(len(tests)) for index in range(len(layout))]
        places.sort(key=lambda place: place[1] if grouping == "beside, by kind" else 0)
        names = [layout[index].heading("" if grouping == "beside" else f" {number + 1}") for number, index in places]
        columns = [tests[number][index] for number, index in places]
        return table(names, [np.append(each, [np.nan] * (longest - len(each))) for each in columns])
    if grouping == "below, headed":
        return "".join(table(names, test) for test in tests)
    columns = [np.concatenate(parts) for parts in zip(*tests, strict=True)]
    if grouping == "below, named":
        numbers = np.repeat(np.arange(len(tests)) + 1.0, [len(test[0]) for test in tests])
        return table(["Specimen", *names], [numbers, *columns])
    return table(names, columns)


@SEEDED
@given(
    specimens=st.lists(st.tuples(metals(), st.sampled_from([60, 100, 250])), min_size=1, max_size=3, unique=True),
    layout=layouts(),
    grouping=st.sampled_from(GROUPINGS),
    dialect=st.sampled_from(DIALECTS),
    sign=st.sampled_from([1, 1, -1]),
    broken=st.booleans(),
    data=st.data(),
)
def test_a_tensile_test_is_read_right_or_refused(tmp_path, specimens, layout, grouping, dialect, sign, broken, data):
    tests = [recorded(metal, layout, points, sign, broken) for metal, points in specimens]
    number = data.draw(st.integers(0, len(tests) - 1))
    options = {"diameter": DIAMETER, "gauge_length": GAUGE}
    if sign < 0 and data.draw(st.sampled_from([True, True, False])):
        options["tension"] = "negative"
    load = next(index for index, column in enumerate(layout) if column.key in ("S", "F"))
    position = load * len(tests) + number if grouping == "beside, by kind" else number * len(layout) + load
    by_column = {"stress_column" if layout[load].key == "S" else "force_column": position + 1}
    choices = [{"specimen": number + 1}, *([by_column] if grouping.startswith("beside") else []), {}]
    options |= (choice := data.draw(st.sampled_from(choices)))
    try:
        case = case_of(tmp_path, written(tests, layout, grouping, *dialect), **options)
        test = evaluate_tensile(case.test.record(), None, log := Log())
    except CaseError:
        event("refused")
        plain = all(column.stated for column in layout) and grouping != "beside, by kind"
        assert not (plain and choice and (sign > 0 or "tension" in options))
        return
    codes = {*case.test.warning_codes, *(warning.code for warning in log.warnings)}
    found = test.youngs_modulus, test.proof_stress, test.tensile_strength
    allowed = [specimens[number]] if choice else specimens
    right = any(found == pytest.approx(metal[:3], rel=0.01) for metal, _ in allowed)
    event("read right" if right else "a unit was guessed wrongly, with a warning")
    assert right or ("unit-assumed" in codes and not all(column.stated for column in layout)), (found, codes)


@SEEDED
@given(
    metal=metals(),
    points=st.integers(2, 60),
    names=st.sampled_from([None, ("Strain", "Stress"), ("Plastic strain", "Yield stress"), ("PEEQ", "True stress")]),
    units=st.tuples(st.sampled_from(["mm/mm", "%"]), st.sampled_from(list(UNITS["S"]))),
    stated=st.booleans(),
    order=st.permutations([0, 1]),
    dialect=st.sampled_from(DIALECTS),
)
def test_a_flow_curve_is_read_right_or_refused(tmp_path, metal, points, names, units, stated, order, dialect):
    plastic = metal.ag * np.linspace(0, 1, points) ** 2
    stress = metal.stress(plastic) * (1 + plastic)
    columns = plastic / UNITS["e"][units[0]], stress / UNITS["S"][units[1]]
    heading = [names[index] + (f" ({units[index]})" if stated else "") for index in order] if names else []
    body = rows(*(columns[index] for index in order), separator=dialect[0], decimal=dialect[1])
    try:
        case = case_of(tmp_path, f"{dialect[0].join(heading)}\n{body}", material={"youngs_modulus": metal.modulus})
    except CaseError:
        event("refused")
        assert not (names and stated)
        return
    assert case.test.kind == "flow"
    law = evaluate_flow_curve(case.test.record(), Elasticity(metal.modulus, 0.3), Log()).law
    assert law.curve.flow_stress(plastic) == pytest.approx(stress, rel=1e-4)
