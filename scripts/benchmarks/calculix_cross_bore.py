"""CalculiX as a peer for a closed tube with a cross-bore: C3D20R bricks on our mesh, small strain, no hardening."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.interpolate import RegularGridInterpolator

from autofret.numerics import Array, gauss_rule
from autofret.solid.bricks import NODES, gauss_points
from autofret.solid.mesh import Fineness, Mesh, Part
from scripts.benchmarks.calculix import run

_CORNERS = np.array([(x, y, z) for z in (-1, 1) for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1))])
_EDGES = np.array([(0, 1), (1, 2), (2, 3), (3, 0), (4, 5), (5, 6), (6, 7), (7, 4), (0, 4), (1, 5), (2, 6), (3, 7)])
# Of our brick's nodes, in CalculiX's order.
_ORDER = [NODES.tolist().index(node.tolist()) for node in (*_CORNERS, *_CORNERS[_EDGES].sum(axis=1) // 2)]
_GAUSS = gauss_rule(2)[0]


class Case(NamedTuple):
    part: Part
    youngs_modulus: float
    poisson_ratio: float
    yield_stress: float
    pressure: float


def deck(case: Case, mesh: Mesh, increments: int) -> str:
    """One load and one release. The increments shorten towards the end of each."""
    ring, turn, through = mesh.places.T
    lines = ["*NODE", *(f"{n},{x:.12g},{y:.12g},{z:.12g}" for n, (x, y, z) in enumerate(mesh.nodes.round(11), 1))]
    lines.append("*ELEMENT,TYPE=C3D20R,ELSET=WALL")
    for number, brick in enumerate(mesh.bricks[:, _ORDER] + 1, 1):
        lines += [",".join(map(str, [number, *brick[:15], ""])), ",".join(map(str, brick[15:]))]
    lines += ["*ELSET,ELSET=PLANE", *map(str, np.flatnonzero(turn == 0) + 1)]
    unknowns = mesh.unknowns()
    lines += ["*BOUNDARY", *(f"{node},{axis},{axis}" for node, axis in np.argwhere(unknowns < 0) + 1)]
    end, *tied = np.flatnonzero(unknowns[:, 2] == unknowns.max()) + 1
    lines += ["*EQUATION", *(f"2\n{node},3,1.,{end},3,-1." for node in tied)]
    lines += ["*MATERIAL,NAME=STEEL", "*ELASTIC", f"{case.youngs_modulus},{case.poisson_ratio}"]
    lines += ["*PLASTIC", f"{case.yield_stress},0.", f"{case.yield_stress},1."]
    lines.append("*SOLID SECTION,ELSET=WALL,MATERIAL=STEEL")
    times = np.linspace(0, 1, increments + 1)
    for name, shares in ("LOAD", 1 - (1 - times) ** 1.5), ("RELEASE", (1 - times) ** 1.5):
        lines.append(f"*AMPLITUDE,NAME={name}")
        lines += [f"{time:.12g},{case.pressure * share:.12g}" for time, share in zip(times, shares, strict=True)]
    longest = f"{min(1.0, (1 + 1e-9) / increments):.12g}"
    for name in "LOAD", "RELEASE":
        lines += ["*STEP,INC=1000", "*STATIC", f"{longest},1.,1e-4,{longest}"]
        lines += ["*CONTROLS,PARAMETERS=TIME INCREMENTATION", "12,30,30,40,30"]  # iterate rather than cut back
        lines.append(f"*DLOAD,OP=NEW,AMPLITUDE={name}")
        for face, is_on in ("P6", through == 0), ("P1", ring == 0):
            lines += [f"{number},{face},1." for number in np.flatnonzero(is_on) + 1]
        lines += [f"*CLOAD,OP=NEW,AMPLITUDE={name}", f"{end},3,{np.pi * case.part.inner**2 / 4:.12g}"]
        lines += ["*EL PRINT,ELSET=PLANE,FREQUENCY=100000", "S", "*END STEP"]
    return "\n".join(lines) + "\n"


def solve(case: Case, fineness: Fineness, increments: int, depth: Array) -> tuple[Array, float]:
    """The loaded and the residual hoop stress at these depths on the corner's bisector, and ccx's CPU seconds."""
    mesh = Mesh(case.part, fineness)
    done = run(deck(case, mesh, increments))
    loaded, residual = (
        _on_path(mesh, np.loadtxt(block.splitlines()[1:], usecols=range(2, 8)), depth)
        for block in done.printed.split("stresses")[1:]
    )
    return np.array([loaded, residual]), done.cpu_s


def _on_path(mesh: Mesh, stress: Array, depth: Array) -> Array:
    """From the Gauss points of the bricks on y = 0: each pair is carried to that plane as A + B y^2."""
    shape = len(mesh.z) // 2, len(mesh.x) // 2
    corners = mesh.nodes[mesh.bricks[mesh.places[:, 1] == 0][:, _ORDER[:8]]]
    points = gauss_points(2)[0][:, ::-1]  # in CalculiX, x changes fastest
    weights = np.prod(1 + points[:, None] * _CORNERS, axis=-1) / 8
    angle = (np.arctan2(corners[..., 1], corners[..., 0]) @ weights.T).ravel()
    hoop = stress[:, 0] * np.sin(angle) ** 2 + stress[:, 1] * np.cos(angle) ** 2 - stress[:, 3] * np.sin(2 * angle)
    near, far = np.moveaxis(hoop.reshape(*shape, 2, 2, 2), 3, 0)
    plane = (near * _GAUSS[1] ** 2 - far * _GAUSS[0] ** 2) / np.diff(_GAUSS**2)
    z, x = ((edges[:-1:2, None] + np.diff(edges[::2])[:, None] * _GAUSS).ravel() for edges in (mesh.z, mesh.x))
    grid = plane.transpose(0, 2, 1, 3).reshape(len(z), len(x))
    spline = RegularGridInterpolator((z, x), grid, bounds_error=False, fill_value=None)
    return np.asarray(spline((mesh.z[0] + depth / 2**0.5, mesh.x[0] + depth / 2**0.5)))
