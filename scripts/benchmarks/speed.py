"""The speed of single commands and of studies. What a ratio compares is timed in turn, round after round."""

from __future__ import annotations

import compileall
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import tomli_w

import autofret
from scripts.benchmarks import calculix
from scripts.benchmarks.flow import case_for
from scripts.validation.references import ROOT

Row = tuple[str, str, str, bool]  # what, measured, target, whether it is met

AUTOFRET = str(Path(sys.executable).with_name("autofret"))
IMPORTS = [sys.executable, "-c", "import numpy, typer, rich.console, rich.table; from pydantic import BaseModel"]
A723_CASE = ROOT / "cases" / "reactor-tube.toml"
TUBES = 20_000
FLAW_ROWS = 200


def _process(*command: object) -> float:
    """Run a command to its end, and return its peak memory in MB."""
    process = subprocess.Popen([str(word) for word in command], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise RuntimeError(f"exit code {process.returncode} from {command}")
    return usage.ru_maxrss * 1024 / 1e6


def _medians(rounds: int, *works: Callable[[], object]) -> list[float]:
    """The wall seconds of each."""
    times: list[list[float]] = [[] for _ in works]
    for _ in range(rounds):
        for seconds, work in zip(times, works, strict=True):
            start = time.perf_counter()
            work()
            seconds.append(time.perf_counter() - start)
    return [statistics.median(seconds) for seconds in times]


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
    yield (
        "CalculiX, 10 elements, one increment",
        f"{1e3 * peer:.1f} ms, error {abs(cheap - converged):.1f} MPa",
        "",
        True,
    )
    a723, life = autofret.read_case(A723_CASE), autofret.read_case(ROOT / "cases" / "life" / "intensifier.toml")
    own, harder = _medians(200, partial(autofret.unload, case), partial(autofret.unload, a723))
    measured = f"{1e3 * own:.1f} ms, error {abs(ours - finest):.2f} MPa: {peer / own:.1f} times the peer"
    yield "`autofret.unload(case)`", measured, "5 times", peer >= 5 * own
    measured = f"{1e3 * harder:.1f} ms: {peer / harder:.1f} times the peer"
    yield "the same for the reactor tube: A723-1130, closed ends, service", measured, "", True
    grown, unloaded = _medians(50, partial(autofret.life, life), partial(autofret.unload, life))
    yield "`autofret.life(case)`", f"{grown / unloaded:.1f} times an `unload`", "at most 10", grown <= 10 * unloaded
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

    unload, apart, contact = _medians(
        25, partial(autofret.unload, flaw), *(partial(autofret.life, one) for one in (flaw, touching))
    )
    apart_row, contact_row = (
        seconds / FLAW_ROWS for seconds in _medians(3, study(flaw, FLAW_ROWS), study(touching, FLAW_ROWS))
    )
    for what, seconds, most in (
        ("`life` of a surface flaw", apart, 15),
        ("a study's row of it", apart_row, 2),
        ("`life` of a surface flaw whose faces touch", contact, None),
        ("a study's row of that", contact_row, None),
    ):
        measured = f"{1e3 * seconds:.3g} ms: {seconds / unload:.2g} times an `unload`"
        yield what, measured, f"at most {most}" if most else "", not most or seconds <= most * unload


def _commands(folder: Path) -> Iterator[Row]:
    names = "unload", "sweep-pressure", "optimal-pressure"
    commands = [partial(_process, AUTOFRET, name, A723_CASE, "--out", folder) for name in names]
    imports, unload, *others = _medians(21, partial(_process, *IMPORTS), *commands)
    measured = f"{unload:.2f} s: {unload / imports:.2f} times importing numpy, pydantic, typer and rich's tables"
    yield "`autofret unload`, whole process", measured, "at most 1.25", unload <= 1.25 * imports
    for name, seconds in zip(names[1:], others, strict=True):
        measured = f"{seconds:.2f} s: {seconds / unload:.2f} times `unload`"
        yield f"`autofret {name}`, whole process", measured, "at most 1.5", seconds <= 1.5 * unload


def _studies(folder: Path, million: bool) -> Iterator[Row]:
    def study(case: Path, tubes: int, jobs: int = 1) -> float:
        grid = "--vary", f"cylinder.wall_ratio=1.5:3:{tubes // 100}", "--vary", "autofrettage.overstrain=0.1:0.9:100"
        return _process(AUTOFRET, "study", case, *grid, "--jobs", jobs, "--out", folder)

    case, peer = folder / "tube.toml", _peer()
    sizes = (case, TUBES), (A723_CASE, TUBES), (case, 10 * TUBES), (case, 10 * TUBES, 2)
    plain, harder, tenfold, shared = _medians(3, *(partial(study, *size) for size in sizes))
    for what, seconds in (("the peer's material", plain), ("the reactor tube's tables", harder)):
        ratio = peer * TUBES / seconds
        measured = f"{seconds:.1f} s: {ratio:.0f} times the peer"
        yield f"`study --jobs 1`, 20,000 tubes, {what}", measured, "100 times; aim 300", ratio >= 100
    yield "ten times the tubes", f"{tenfold / plain:.1f} times the time", "at most 11", tenfold <= 11 * plain
    yield "those with `--jobs 2`", f"{tenfold / shared:.1f} times as fast", "", True
    if million:
        memory = study(case, 1_000_000)
        yield "a million tubes", f"{memory:.0f} MB", "under 300 MB", memory < 300
