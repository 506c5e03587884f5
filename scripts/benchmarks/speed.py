"""The speed of single commands and of studies."""

from __future__ import annotations

import compileall
import statistics
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import tomli_w

import autofret
from scripts.benchmarks import calculix
from scripts.benchmarks.flow import case_for
from scripts.benchmarks.timing import AUTOFRET, Row, medians, process
from scripts.validation.references import ROOT

IMPORTS = [sys.executable, "-c", "import numpy, typer, rich.console, rich.table; from pydantic import BaseModel"]
A723_CASE = ROOT / "cases" / "reactor-tube.toml"
TUBES = 20_000
FLAW_ROWS = 200
LONG_SECONDS = 70  # with start-up, which a long study pays only once


def _peer() -> float:
    return calculix.benchmark(runs=21)["wall_s"]


def measure(million: bool) -> Iterator[Row]:
    pressure = calculix.TIMING_CASE.pressures[0]
    case = case_for(calculix.TIMING_CASE).with_settings(
        {"steps": None, "solver.theory": "deformation", "autofrettage.pressure": pressure}
    )
    compileall.compile_dir(Path(autofret.__file__).parent, quiet=1)  # as an installation has it
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "tube.toml").write_text(tomli_w.dumps(case.model_dump(mode="json", exclude_none=True)))
        yield from _single(case)
        yield from _commands(folder)
        yield from _studies(folder, million)


def _single(case: autofret.Case) -> Iterator[Row]:
    cheap, converged = (
        calculix.solve(calculix.TIMING_CASE, setting)[-1].bore[1] for setting in (calculix.CHEAP, calculix.CONVERGED)
    )
    ours, finest = (
        autofret.unload(one).summary.bore_residual_hoop_stress
        for one in (case, case.with_settings({"solver.elements": 4096}))
    )
    peer = _peer()
    yield Row("CalculiX, 10 elements, one increment", f"{1e3 * peer:.1f} ms, error {abs(cheap - converged):.1f} MPa")
    a723, life = autofret.read_case(A723_CASE), autofret.read_case(ROOT / "cases" / "life" / "intensifier.toml")
    own, harder = medians(200, partial(autofret.unload, case), partial(autofret.unload, a723))
    measured = f"{1e3 * own:.1f} ms, error {abs(ours - finest):.2f} MPa: {peer / own:.1f} times the peer"
    yield Row("`autofret.unload(case)`", measured, "5 times", peer >= 5 * own)
    measured = f"{1e3 * harder:.1f} ms: {peer / harder:.1f} times the peer"
    yield Row("the same for the reactor tube: A723-1130, closed ends, service", measured)
    grown, unloaded = medians(50, partial(autofret.life, life), partial(autofret.unload, life))
    yield Row(
        "`autofret.life(case)`", f"{grown / unloaded:.1f} times an `unload`", "at most 10", grown <= 10 * unloaded
    )
    yield from surface_flaws(life)


def surface_flaws(long_crack: autofret.Case) -> Iterator[Row]:
    """The case with a flaw three times as long as deep and a named law; and with a deeper one whose faces touch."""
    flaw = long_crack.with_settings(
        {"crack.length_over_depth": 3, "crack.law": "asme-high-strength-steel", "require": None}
    )
    touching = flaw.with_settings({"service.pressure": 230, "crack.depth": 6})
    assert autofret.life(touching).summary.face_contact and not autofret.life(flaw).summary.face_contact

    def study(case: autofret.Case, rows: int) -> Callable[[], object]:
        return partial(autofret.study, case, {"autofrettage.pressure": f"850:950:{rows}"}, command="life")

    unload, apart, contact = medians(
        25, partial(autofret.unload, flaw), *(partial(autofret.life, one) for one in (flaw, touching))
    )
    apart_row, contact_row = (
        seconds / FLAW_ROWS for seconds in medians(3, study(flaw, FLAW_ROWS), study(touching, FLAW_ROWS))
    )
    for what, seconds, most in (
        ("`life` of a surface flaw", apart, 15),
        ("a study's row of it", apart_row, 2),
        ("`life` of a surface flaw whose faces touch", contact, None),
        ("a study's row of that", contact_row, None),
    ):
        measured = f"{1e3 * seconds:.3g} ms: {seconds / unload:.2g} times an `unload`"
        yield Row(what, measured, f"at most {most}" if most else "", not most or seconds <= most * unload)


def _commands(folder: Path) -> Iterator[Row]:
    names = "unload", "sweep-pressure", "optimal-pressure"
    commands = [partial(process, AUTOFRET, name, A723_CASE, "--out", folder) for name in names]
    imports, unload, *others = medians(21, partial(process, *IMPORTS), *commands)
    measured = f"{unload:.2f} s: {unload / imports:.2f} times importing numpy, pydantic, typer and rich's tables"
    yield Row("`autofret unload`, whole process", measured, "at most 1.25", unload <= 1.25 * imports)
    for name, seconds in zip(names[1:], others, strict=True):
        measured = f"{seconds:.2f} s: {seconds / unload:.2f} times `unload`"
        yield Row(f"`autofret {name}`, whole process", measured, "at most 1.5", seconds <= 1.5 * unload)


def _studies(folder: Path, million: bool) -> Iterator[Row]:
    def study(case: Path, tubes: int, jobs: int = 1) -> float:
        grid = "--vary", f"cylinder.wall_ratio=1.5:3:{tubes // 100}", "--vary", "autofrettage.overstrain=0.1:0.9:100"
        return process(AUTOFRET, "study", case, *grid, "--jobs", jobs, "--out", folder)

    case = folder / "tube.toml"
    sizes = (case, TUBES), (A723_CASE, TUBES)
    rounds = [(_peer(), *medians(1, *(partial(study, *size) for size in sizes))) for _ in range(5)]
    peer, plain, harder = map(statistics.median, zip(*rounds, strict=True))
    for what, seconds, least in (("the peer's material", plain, 200), ("the reactor tube's tables", harder, 100)):
        ratio = peer * TUBES / seconds
        measured = f"{seconds:.1f} s: {ratio:.0f} times the peer, then at {1e3 * peer:.0f} ms"
        yield Row(f"`study --jobs 1`, 20,000 tubes, {what}", measured, f"{least} times; aim 300", ratio >= least)
    (tenfold,) = medians(1, partial(study, case, 10 * TUBES))
    yield Row("ten times the tubes", f"{tenfold / plain:.1f} times the time", "at most 11", tenfold <= 11 * plain)
    tubes = round(LONG_SECONDS * TUBES / harder)
    alone, shared = medians(1, partial(study, A723_CASE, tubes), partial(study, A723_CASE, tubes, 2))
    measured = f"{alone:.0f} s and {shared:.0f} s: {alone / shared:.2f} times as fast"
    yield Row("`--jobs 2` on a study that takes a minute", measured, "1.7 times", alone >= 1.7 * shared)
    if million:
        memory = study(case, 1_000_000)
        yield Row("a million tubes", f"{memory:.0f} MB", "under 300 MB", memory < 300)
