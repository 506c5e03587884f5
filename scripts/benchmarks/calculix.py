"""CalculiX (Debian `calculix-ccx`, 2.20) as an outside peer for hydraulic autofrettage.

One row of CAX8R elements, NLGEOM, follower pressure, one thread. Units: mm, MPa. Standard library only.

One-element uniaxial tests of ccx 2.20 show:
- Output and yield are Cauchy stress, not Kirchhoff. Elasticity is neo-Hookean, and PEEQ runs about
  0.6 % above logarithmic plastic strain for yield/E = 0.5 %.
- KINEMATIC with NLGEOM has a reverse range of twice the yield (+0.1 % at 2 % strain, +0.5 % at 8 %), but
  its back stress drifts (+1 and +28 MPa there, plastic modulus 10000): trust it to about 3 % strain.
- KINEMATIC without NLGEOM softens instead of hardening. Never drop NLGEOM.
"""

from __future__ import annotations

import math
import os
import resource
import statistics
import subprocess
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Literal, get_args

End = Literal["plane-strain", "plane-stress", "open", "closed"]
Hardening = Literal["isotropic", "kinematic"]
Stress = tuple[float, float, float]  # Cauchy radial, hoop, axial


@dataclass(frozen=True)
class Case:
    inner_radius: float
    outer_radius: float
    E: float
    nu: float
    table: Sequence[Sequence[float]]  # (true stress, plastic strain); flat past the last point
    hardening: Hardening
    end: End
    pressures: Sequence[float]


@dataclass(frozen=True)
class Setting:
    elements: int  # spaced evenly in log(r)
    increments: int  # per step, shrinking towards its end; ccx may cut back and take more
    tolerance: float | None = None  # Newton force and correction tolerance; None: ccx defaults


@dataclass(frozen=True)
class Step:
    pressure: float
    r0: list[float]  # undeformed radius of each integration point
    radial: list[float]
    hoop: list[float]
    axial: list[float]
    peeq: list[float]  # accumulated equivalent plastic strain
    bore: Stress  # extrapolated linearly from the first element
    outer: Stress
    u_bore: float
    u_outer: float
    axial_strain: float  # engineering, at the bore
    increments: int  # actually taken


@dataclass(frozen=True)
class Run:
    printed: str  # the .dat file
    status: str  # the .sta file
    wall_s: float
    cpu_s: float


# CHEAP: the least that keeps TIMING_CASE's bore residual hoop stress within 0.5 % of -1324.0 MPa
# (CONVERGED). TIMING_CASE: wall ratio 2.5, 70 % of the wall yielded. Other cases may need more.
CHEAP = Setting(elements=10, increments=1)
CONVERGED = Setting(elements=80, increments=200, tolerance=1e-6)
TIMING_CASE = Case(50, 125, 209000, 0.3, [(1100, 0), (6100, 1)], "isotropic", "plane-strain", [1126, 0])


def _mesh(case: Case, n: int) -> tuple[list[float], float]:
    """Element edges and row height (a thin slice for plane stress)."""
    a, b = case.inner_radius, case.outer_radius
    edges = [a * (b / a) ** (i / n) for i in range(n + 1)]
    width = edges[1] - a
    return edges, min(width, 1e-3 * a) if case.end == "plane-stress" else width


def deck(case: Case, setting: Setting) -> str:
    """The input deck. Node 3*j + k + 1 is in column j, at level k (bottom, middle, top)."""
    if case.end not in get_args(End) or case.hardening not in get_args(Hardening):
        raise ValueError(f"unknown end condition or hardening: {case.end!r}, {case.hardening!r}")
    if not 0 < case.inner_radius < case.outer_radius:
        raise ValueError("need 0 < inner_radius < outer_radius")
    if not 1 <= len(case.table) <= (2 if case.hardening == "kinematic" else 200) or case.table[0][1]:
        raise ValueError("table starts at plastic strain 0; at most 200 points (2 if kinematic)")
    n, closed = setting.elements, case.end == "closed"
    edges, h = _mesh(case, n)
    cols = [(edges[j // 2] + edges[(j + 1) // 2]) / 2 for j in range(2 * n + 1)]
    last = len(cols) - 1
    if closed:  # a limp disc filling the bore carries the end pressure on the deformed area
        cols += [0.0, cols[0] / 2, cols[0]]
    centres = {*range(1, last, 2), last + 2}

    def node(j: int, k: int) -> int:
        return 3 * j + k + 1

    def element(number: int, j: int) -> str:
        order = ((0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1))
        return f"{number}," + ",".join(str(node(j + dj, k)) for dj, k in order)

    def tie(slave: int, master: int, dof: int, factor: float = 1.0) -> str:
        return f"*EQUATION\n2\n{slave},{dof},1.,{master},{dof},{-factor}"

    grid = [(j, k) for j in range(len(cols)) for k in range(3) if k != 1 or j not in centres]
    out = ["*NODE", *(f"{node(j, k)},{cols[j]:.13g},{h * k / 2:.13g}" for j, k in grid)]
    out += ["*ELEMENT,TYPE=CAX8R,ELSET=WALL", *(element(i + 1, 2 * i) for i in range(n))]
    out += ["*NSET,NSET=PROBE", f"{node(0, 0)},{node(0, 2)},{node(last, 0)}"]
    fixed = (0, 1, 2) if case.end == "plane-strain" else (0,)
    out += ["*BOUNDARY", *(f"{node(j, k)},2,2" for j, k in grid if k in fixed)]
    if closed:
        out += [f"{node(last + 1, k)},1,1" for k in range(3)]
        out += ["*ELEMENT,TYPE=CAX8R,ELSET=CAP", element(n + 1, last + 1)]
        out += [tie(node(j, k), node(0, 0), 1, cols[j] / cols[0]) for j, k in grid if j > last + 1]
        out += ["*MATERIAL,NAME=LIMP", "*ELASTIC", "1e-6,0.", "*SOLID SECTION,ELSET=CAP,MATERIAL=LIMP"]
    if case.end in ("open", "closed"):
        out += [tie(node(j, k), node(0, 2), 2, k / 2) for j, k in grid if k and (j, k) != (0, 2)]
    out += ["*MATERIAL,NAME=METAL", "*ELASTIC", f"{case.E:.13g},{case.nu:.13g}"]
    out += [f"*PLASTIC,HARDENING={case.hardening.upper()}", *(f"{s:.13g},{e:.13g}" for s, e in case.table)]
    out += ["*SOLID SECTION,ELSET=WALL,MATERIAL=METAL"]
    m = setting.increments
    for i, (start, p) in enumerate(pairwise([0, *case.pressures])):
        out += [f"*AMPLITUDE,NAME=P{i}"]
        out += [f"{k / m:.13g},{p + (start - p) * (1 - k / m) ** 2:.13g}" for k in range(m + 1)]
    dt = f"{min(1.0, (1 + 1e-9) / m):.13g}"
    for i in range(len(case.pressures)):
        out += ["*STEP,NLGEOM,INC=100000", "*STATIC", f"{dt},1.,1e-5,{dt}"]
        if tol := setting.tolerance:  # no follower-load stiffness in ccx, so allow many iterations
            out += ["*CONTROLS,PARAMETERS=FIELD", f"{tol},{tol},,,{tol},,{tol}"]
            out += ["*CONTROLS,PARAMETERS=TIME INCREMENTATION", "20,100,100,200,100"]
        out += [f"*DLOAD,OP=NEW,AMPLITUDE=P{i}", "1,P4,1.", *([f"{n + 1},P3,-1."] if closed else [])]
        out += ["*NODE PRINT,NSET=PROBE,FREQUENCY=100000", "U"]
        out += ["*EL PRINT,ELSET=WALL,FREQUENCY=100000", "S,PEEQ", "*END STEP"]
    return "\n".join(out) + "\n"


def run(text: str) -> Run:
    """Of ccx on a deck, with one thread."""
    env = {k: v for k, v in os.environ.items() if not k.startswith("CCX_NPROC")}
    env |= {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "NUMBER_OF_CPUS": "1"}
    with tempfile.TemporaryDirectory(prefix="ccx") as folder:
        Path(folder, "job.inp").write_text(text)
        used, start = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]), time.perf_counter()
        done = subprocess.run(["ccx", "job"], cwd=folder, env=env, capture_output=True, text=True, check=False)
        wall, cpu = time.perf_counter() - start, sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - used
        if done.returncode or "*ERROR" in done.stdout:
            raise RuntimeError("ccx failed (pressure above collapse?):\n" + done.stdout[-600:])
        return Run(Path(folder, "job.dat").read_text(), Path(folder, "job.sta").read_text(), wall, cpu)


def _polar(row: list[float]) -> Stress:
    """ccx solves a 2 degree wedge and prints Cartesian stress; turn it back to r, theta, z."""
    xx, yy, zz, _, xz, _ = row[2:8]
    angle = math.radians(1) / math.sqrt(3) * (-1 if row[1] <= 4 else 1)
    c, s = math.cos(angle), math.sin(angle)
    radial = xx * c * c + zz * s * s + 2 * xz * s * c
    return radial, xx + zz - radial, yy


def _edge(near: Stress, far: Stress) -> Stress:
    radial, hoop, axial = (x + (x - y) * (math.sqrt(3) - 1) / 2 for x, y in zip(near, far, strict=True))
    return radial, hoop, axial


def solve(case: Case, setting: Setting = CHEAP) -> list[Step]:
    """Run ccx and return the state at the end of each pressure step."""
    done = run(deck(case, setting))
    dat, sta = done.printed.splitlines(), done.status.splitlines()
    blocks: list[list[list[float]]] = []
    for line in dat:
        if "for set" in line:
            blocks.append([])
        elif line.strip():  # Fortran drops the E from three-digit exponents: those are zeros
            blocks[-1].append([0.0 if w[-4:-3] == "-" and "E" not in w else float(w) for w in line.split()])
    if len(blocks) != 3 * len(case.pressures):
        raise RuntimeError("ccx did not finish every step")
    taken = {int(w[0]): int(w[1]) for w in map(str.split, sta) if w and w[0].isdigit()}
    edges, h = _mesh(case, setting.elements)
    r0 = [(x + y + g * (y - x) / math.sqrt(3)) / 2 for x, y in pairwise(edges) for g in (-1, 1)]
    # The four points of an element that share a radius.
    groups = [range(8 * i + g, 8 * i + 8, 2) for i in range(setting.elements) for g in (0, 1)]
    steps = []
    for i, p in enumerate(case.pressures):
        u, s, e = blocks[3 * i : 3 * i + 3]
        polar = [_polar(row) for row in s]
        radial, hoop, axial = ([sum(polar[k][c] for k in g) / 4 for g in groups] for c in range(3))
        peeq = [sum(e[k][2] for k in g) / 4 for g in groups]
        at = list(zip(radial, hoop, axial, strict=True))
        bore, outer = _edge(at[0], at[1]), _edge(at[-1], at[-2])
        steps.append(Step(p, r0, radial, hoop, axial, peeq, bore, outer, u[0][1], u[2][1], u[1][2] / h, taken[i + 1]))
    return steps


def benchmark(case: Case = TIMING_CASE, setting: Setting = CHEAP, runs: int = 7) -> dict[str, float]:
    """Median wall and CPU seconds of the whole ccx process, on a deck already written."""
    done = [run(deck(case, setting)) for _ in range(runs)]
    return {name: statistics.median(getattr(one, name) for one in done) for name in ("wall_s", "cpu_s")}
