"""One synthetic test, written as many machines and people write it, gives the same properties or a clear refusal."""

import numpy as np
import openpyxl
import pytest
from fitting.synthetic import AREA, STEEL, assert_is_the_steel, case_of, channels, fit_file, rows

from autofret.calculators.fit_curve.case import FitCase
from autofret.errors import CaseError

t, F, S, e, dL, x = channels(*STEEL.curve()).values()
LBF, KSI = 4.4482216152605, 6.894757293168
EUROPEAN = {"separator": ";", "decimal": ","}
SIZES = {"diameter": 8, "gauge_length": 40}


def in_sections(heading, body):
    lines = body.splitlines(keepends=True)
    return "".join(heading + "".join(lines[at : at + 64]) for at in range(0, len(lines), 64))


EXPORTS = {
    "sections under a repeated heading": (
        "MTS793|MPT|ENU|1|2|.|/|:|1|0|0|A\n"
        + in_sections(
            "\nData Acquisition\t\t\tTime:\t12.5\tSec\t3/1/2024 10:00:00 AM\n"
            "Time\tAxial Displacement\tAxial Force\tAxial Strain\nSec\tin\tlbf\tin/in\n",
            rows(t, x / 25.4, F / LBF, e, separator="\t"),
        ),
        {"diameter": 8},
    ),
    "sizes in a table, quoted cells": (
        '"Name","Diameter","Gauge_Length"\n"Size Unit:","mm","mm"\n"1 _ 1","8.0000","40.0000"\n\n"1 _ 1"\n'
        '"Time","Force","Stroke","Ext.1"\n"sec","kN","mm","mm"\n' + rows(t, F / 1e3, x, dL, form='"{:.7g}"'),
        {},
    ),
    "results first, strain from the crosshead too": (
        'Results Table 1\n,Maximum Force,Area,Final area\n,(kN),(mm^2),(mm^2)\n1,"48.25","50.265","30"\n\n'
        ",Time,Tensile strain (Displacement),Force,Strain 1\n,(s),(%),(kN),(%)\n"
        + rows(t * np.nan, t, 100 * x / 56, F / 1e3, 100 * e),
        {},
    ),
    "unit before the size, units in the names": (
        'Specimen properties : Width,(in),"0.5"\nSpecimen properties : Thickness,(in),"0.155824"\n'
        "Time sec,Extension in,Load lbf,Strain [Exten.] %\n" + rows(t, x / 25.4, F / LBF, 100 * e),
        {},
    ),
    "German, sizes between blanks": (
        "Probendurchmesser d0   8,00 mm\nAnfangsmesslänge L0   40 mm\n"
        "Durchmesser nach Bruch   5,1 mm\n\n"
        "Prüfzeit;Traversenweg;Standardweg;Standardkraft\ns;mm;µm;N\n" + rows(t, x, 1e3 * dL, F, **EUROPEAN),
        {"encoding": "cp1252"},
    ),
    "a force in MPa and a strain in mm": (
        '"L0";40;"mm"\n"Dehnung";"Standardkraft"\n"mm";"N/mm²"\n' + rows(dL, S, **EUROPEAN),
        {"encoding": "utf-16"},
    ),
    "French, thousands blanks": (
        f"Section : {AREA:.3f} mm²\nTemps (s);Déformation (%);Charge (N)\n".replace(".", ",")
        + rows(t, 100 * e, F, separator=";", form="{:_.5f}", decimal=",").replace("_", "\u00a0"),
        {"encoding": "cp1252"},
    ),
    "Russian": (
        "Диаметр образца, мм;8\nНачальная расчётная длина, мм;40\n"
        "Время, с;Нагрузка, кН;Удлинение, мм;Ход траверсы, мм\n" + rows(t, F / 1e3, dL, x, **EUROPEAN),
        {"encoding": "cp1251"},
    ),
    "Italian": ("Tempo;Corsa;Carico;Estensimetro\n[s];[mm];[daN];[mm]\n" + rows(t, x, F / 10, dL, **EUROPEAN), SIZES),
    "Japanese": ("時間,試験力,ストローク,伸び計\nsec,N,mm,mm\n" + rows(t, F, x, dL), SIZES | {"encoding": "cp932"}),
    "position, ksi and a footer": (
        "Force (lbf),Position (in),Strain (%),Stress (ksi)\n"
        + rows(F / LBF, x / 25.4, 100 * e, S / KSI)
        + "Maximum,0.5,20,200\n",
        {},
    ),
    "a logger between blanks": (
        "# rig 2\n# diameter = 8 mm, gauge length = 40 mm\n# time_s load_kN ext_um\n"
        + rows(t, F / 1e3, 1e3 * dL, separator="   "),
        {},
    ),
    "names of several words between blanks": (
        "Test time (s)  Axial load (kN)  Axial strain (microstrain)\n"
        + rows(t, F / 1e3, 1e6 * e, form="{:14.5E}", separator=""),
        {"area": AREA},
    ),
    "time stamps and a state": (
        "stamp,state,stress_MPa,strain_pct\n"
        + "".join(f"2024-03-01 10:00:{n % 60:02},RUN,{line}\n" for n, line in enumerate(rows(S, 100 * e).split())),
        {},
    ),
    "unknown names with units": ("Ch1 [s],Ch2 [kN],Ch3 [%]\n" + rows(t, F / 1e3, 100 * e), {"diameter": 8}),
    "unknown names and no units": ("aaa,bbb,ccc\n" + rows(t, S, 100 * e), {}),
    "no names": (rows(S, e, separator="\t"), {}),
    "only units": ("mm;N\n" + rows(dL, F, **EUROPEAN), SIZES),
    "symbols": ("t,F,dL\n" + rows(t, F / 1e3, dL), SIZES),
    "pascals": ("strain,stress\n" + rows(e, 1e6 * S), {}),
    "true values only": ("True strain,True stress (MPa)\n" + rows(np.log1p(e), S * (1 + e)), {}),
    "true beside engineering": (
        "True strain,True stress (MPa),Eng. strain,Eng. stress (MPa)\n" + rows(np.log1p(e), S * (1 + e), e, S),
        {},
    ),
    "an extensometer wired backwards, with an offset": ("Extensometer (mm),Load (N)\n" + rows(3 - dL, F), SIZES),
    "a dead strain channel, and a transverse one": (
        "Strain 1 (%),Transverse strain (%),Strain 2 (%),Stress (MPa)\n" + rows(0 * e, -30 * e, 100 * e, S),
        {},
    ),
    "the second specimen below": (
        "Diameter: 6 mm\nStrain (%),Load (N)\n"
        + rows(100 * e, F / 2)
        + "Diameter: 8 mm\nStrain (%),Load (N)\n"
        + rows(100 * e, F),
        {"specimen": 2},
    ),
    "the second specimen beside": (
        "A,,B,\n" + "Strain,Stress," * 2 + "\n%,MPa,%,MPa\n" + rows(100 * e, S / 2, 100 * e, S),
        {"specimen": 2},
    ),
    "options over a wrong file": (
        "Area,10,mm2\nGauge length,25,mm\nStress (MPa),Load (N),Strain (%),Extensometer (mm)\n"
        + rows(F / 10, F, 4 * dL, dL),
        SIZES,
    ),
    "columns and units by option": (
        "a (V),b (V),c (V)\n" + rows(t, F / LBF, dL / 25.4),
        SIZES | {"force_column": 2, "extension_column": "c", "force_unit": "lbf", "extension_unit": "in"},
    ),
}


@pytest.mark.parametrize("name", EXPORTS)
def test_export_gives_the_known_properties(tmp_path, name):
    content, options = EXPORTS[name]
    assert_is_the_steel(case_of(tmp_path, content, **options))


def test_workbook_takes_the_size_of_its_own_specimen_from_another_sheet(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Specimen", "d0", "L0"], [None, "mm", "mm"], ["A1", 6, 30], ["A2", 8, 40]):
        book.active.append(row)
    for name in ("A1", "A2"):
        sheet = book.create_sheet(name)
        for row in (["Standard travel", "Standard force"], ["mm", "N"], *np.transpose([dL, F]).tolist()):
            sheet.append(row)
    book.save(tmp_path / "book.xlsx")
    with pytest.raises(CaseError, match=r"holds 2 tests.*--specimen"):
        FitCase.parse({"test": {"file": "book.xlsx"}}, tmp_path)
    assert_is_the_steel(FitCase.parse({"test": {"file": "book.xlsx", "sheet": "A2"}}, tmp_path))


REFUSED = {
    "ksi, unstated": ("strain,stress\n" + rows(e, S / KSI), {}, "In ksi and fraction.*205 GPa.*--stress-unit"),
    "lbf, unstated": ("strain,load\n" + rows(e, F / LBF), {"diameter": 8}, "In lbf.*--force-unit"),
    "inches, unstated": ("extension,load (N)\n" + rows(dL / 25.4, F), SIZES, "--extension-unit"),
    "volts": ("Strain (%),Load (V)\n" + rows(100 * e, F / 1e4), {"diameter": 8}, "'V'.*--force-unit"),
    "an unknown unit": ("Strain (%),Load (Mp)\n" + rows(100 * e, F / 9806), {"diameter": 8}, "'Mp'.*--force-unit"),
    "no area": ("Strain (%),Load (N)\n" + rows(100 * e, F), {}, "no cross-section.*--diameter"),
    "two areas": ("Area,50,mm2\nS0,60,mm2\nStrain (%),Load (N)\n" + rows(100 * e, F), {}, "both 50.*60.*--area"),
    "a tube": ("Outer diameter,8,mm\nWall,1,mm\nStrain (%),Load (N)\n" + rows(100 * e, F), {}, "--area"),
    "no gauge length": (
        "Crosshead strain (%),Extensometer (mm),Stress (MPa)\n" + rows(100 * x / 56, dL, S),
        {},
        "Extensometer.*--gauge-length",
    ),
    "two strains": (
        "Strain 1,Strain 2,Stress (MPa)\n" + rows(e, 1.1 * e, S),
        {},
        "both be the strain.*--strain-column",
    ),
    "two loads": ("Strain,Load 1 (N),Load 2 (N)\n" + rows(e, F, 0.9 * F), {"diameter": 8}, "--force-column"),
    "no strain": ("Time (s),Stress (MPa)\n" + rows(t, S), {}, "no column holds a strain"),
    "a fraction labelled per cent": ("Strain (%),Stress (MPa)\n" + rows(e, S), {}, "--strain-unit"),
    "kN labelled N": ("Strain (%),Load (N)\n" + rows(100 * e, F / 1e3), {"diameter": 8}, "no metal's strength"),
    "crosshead only": ("Stroke (mm),Load (N)\n" + rows(x, F), SIZES, "no metal's modulus.*--youngs-modulus"),
    "compression": ("Strain (%),Stress (MPa)\n" + rows(-100 * e, -S), {}, "compression test"),
    "commas for both jobs": ("Strain (%),Stress (MPa)\n" + rows(100 * e, S, decimal=","), {}, "inside numbers"),
    "a column that is not there": ("Strain,Stress\n" + rows(e, S), {"stress_column": "Kraft"}, '"Stress"'),
    "only results": ("Rp0.2,Rm\n820,960\n", {}, "raw data"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_what_is_unclear_is_refused_with_the_option_that_settles_it(tmp_path, name):
    content, options, message = REFUSED[name]
    with pytest.raises(CaseError, match=message):
        fit_file(tmp_path, content, **options)


def test_a_unit_that_was_inferred_and_a_cell_that_was_dropped_are_warned_of(tmp_path):
    lines = rows(100 * e, S).splitlines()
    lines[100], lines[110] = "about 3,900", "4,900?,0"
    warnings = " ".join(fit_file(tmp_path, "Strain,Stress\n" + "\n".join(lines)).warnings)
    assert "read as MPa" in warnings
    assert "read as %" in warnings
    assert "first in line 102" in warnings
    assert "'900?' in line 112" in warnings


def test_the_stretch_of_the_machine_is_taken_out_of_crosshead_travel(tmp_path):
    content = "Diameter,8,mm\nGauge length,40,mm\nParallel length,56,mm\nStroke (mm),Load (N)\n" + rows(x + 120, F)
    result = fit_file(tmp_path, content, material={"youngs_modulus": STEEL.modulus})
    assert_is_the_steel(result.case)
    assert result.summary.measured_slope == pytest.approx(1 / (1 / STEEL.modulus + AREA / 25e3 / 56), rel=1e-3)
