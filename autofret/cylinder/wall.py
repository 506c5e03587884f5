"""The wall as two-node elements evenly spaced in ln r, and the state of its nodes.

Each element has one material point, at the geometric mean of its radii. There the element's strains and forces are
exact for Lame's elastic solution, so all of the mesh error comes from plasticity and from finite strain.
"""

from __future__ import annotations

import math

import numpy as np

from autofret.cylinder.ends import Ends
from autofret.numerics import Array, Batched, Constant, Mask, Rows, unless_failed

WIDEST_ELEMENT = 0.0145  # in ln r; the pressure's relative error is about a sixth of its square
STEEP_BORE_RATIO = 2.5  # above this wall ratio, a tube in plane stress has a steep layer at its bore


def default_elements(wall_ratio: float, ends: Ends) -> int:
    """The default mesh. A thick wall in plane stress has a steep layer at the bore, and needs a finer one.

    It is a multiple of 32, from 64 up, that makes no element wider than `WIDEST_ELEMENT`, or than a quarter of that.

    >>> default_elements(2, "closed"), default_elements(3, "closed"), default_elements(3, "plane-stress")
    (64, 96, 320)
    """
    width = WIDEST_ELEMENT / (4 if ends == "plane-stress" and wall_ratio > STEEP_BORE_RATIO else 1)
    return 32 * max(2, math.ceil(math.log(wall_ratio) / width / 32))


class Wall(Batched):
    """Undeformed radii [mm] shaped (cases, 1), and their mesh.

    Newton's method stops at a step of `tolerance` times the law's scale, which leaves about its square. That is far
    below the change of strain between elements, so the last step cannot carry a thin wall into yield unseen.

    If `finite`, strains are logarithmic and equilibrium holds on the deformed shape. Otherwise they are du/dr and u/r.

    >>> wall = Wall(column(10), column(160), 2, "closed", finite=True)
    >>> wall.nodes.round(6).tolist(), wall.points.round(6).tolist()
    ([[10.0, 40.0, 160.0]], [[20.0, 80.0]])
    """

    def __init__(self, inner: Array, outer: Array, elements: int, ends: Ends, finite: bool) -> None:
        self.inner, self.outer = inner, outer
        self.elements = elements
        self.ends = ends
        self.finite = finite
        self.spacing = np.log(outer / inner) / elements
        self.tolerance = np.minimum(np.maximum(self.spacing / 40, 1e-6), 2e-4)
        self.nodes = inner * np.exp(self.spacing * np.arange(elements + 1))
        self.nodes[:, -1:] = outer
        self.widths = self.nodes[:, 1:] - self.nodes[:, :-1]
        self.sums = self.nodes[:, 1:] + self.nodes[:, :-1]

    @property
    def cases(self) -> int:
        return len(self.nodes)

    @property
    def points(self) -> Array:
        """The radii of the material points."""
        return np.sqrt(self.nodes[:, 1:] * self.nodes[:, :-1])

    @property
    def surfaces(self) -> Array:
        """The inner and the outer radius, shaped (cases, 2)."""
        return self.nodes[:, :: self.elements]

    def radii(self, fraction: Array) -> Array:
        """The radii at fractions of the thickness; 0 and 1 give the surfaces exactly."""
        return self.inner * (1 - fraction) + self.outer * fraction

    def fraction(self, radii: Array) -> Array:
        """The inverse of `radii`."""
        return (radii - self.inner) / (self.outer - self.inner)

    def remeshed(self, elements: int, rough: bool = False) -> Wall:
        """The same wall on another mesh. A `rough` one is solved only well enough to estimate this one's error."""
        wall = Wall(self.inner, self.outer, elements, self.ends, self.finite)
        if rough:
            wall.tolerance = 12 * self.tolerance
        return wall

    def strain_of(self, stretch: Array) -> Array:
        """The strain that belongs to a change of length over the original length."""
        return np.log1p(stretch) if self.finite else stretch

    def stretch_of(self, strain: Array) -> Array:
        """The inverse of `strain_of`."""
        return np.expm1(strain) if self.finite else strain

    def current(self, displacement: Array) -> Array:
        """The nodal radii on which equilibrium is taken."""
        return self.nodes + displacement if self.finite else self.nodes

    def deform(self, displacement: Array, axial_strain: Array) -> tuple[Array, Array, Array]:
        """The elements' strains, and the widths and sums of radii on which equilibrium is taken.

        e_r is the `strain_of` an element's relative widening, and e_t that of the relative growth of its mean radius.
        """
        inside, outside = displacement[:, :-1], displacement[:, 1:]
        widening, growth = outside - inside, outside + inside
        strain = np.empty((3, *widening.shape))
        np.divide(widening, self.widths, out=strain[0])
        np.divide(growth, self.sums, out=strain[1])
        strain[2] = axial_strain
        if not self.finite:
            return strain, self.widths, self.sums
        np.log1p(strain[:2], out=strain[:2])
        return strain, self.widths + widening, self.sums + growth


class Places(Batched):
    """Radii in a wall, shaped (cases, points), ready for interpolation.

    Nodal values are taken as linear in 1/r^2, which is exact for the elastic radial stress and hoop strain.

    >>> wall = Wall(column(10), column(40), 2, "closed", finite=True)
    >>> Places(wall, column(16)).nodal(1600 / wall.nodes**2).round(6).item()  # 1600/16^2
    6.25
    """

    def __init__(self, wall: Wall, radii: Array) -> None:
        self.position = np.log(radii / wall.inner) / wall.spacing  # in elements from the bore
        self.element = np.minimum(np.fmax(self.position, 0), wall.elements - 1).astype(np.intp)
        weight = np.expm1(-2 * wall.spacing * (self.position - self.element)) / np.expm1(-2 * wall.spacing)
        self.weight = np.where(radii == wall.outer, 1.0, weight)

    def nodal(self, values: Array) -> Array:
        """Interpolate values shaped (..., cases, nodes)."""
        return _between(values, self.element, self.weight)

    def elemental(self, values: Array) -> Array:
        """Roughly interpolate values shaped (..., cases, elements): good for a first guess only."""
        position = np.minimum(np.fmax(self.position - 0.5, 0), values.shape[-1] - 1)
        index = np.minimum(position, values.shape[-1] - 2).astype(np.intp)
        return _between(values, index, position - index)


def _between(values: Array, index: Rows, weight: Array) -> Array:
    cases, length = values.shape[-2:]
    flat = values.reshape(*values.shape[:-2], -1)
    if cases > 1:
        index = index + np.arange(0, cases * length, length)[:, None]
    return flat.take(index, axis=-1) * (1 - weight) + flat.take(index + 1, axis=-1) * weight


class State(Batched):
    """A wall's displacements [mm] and radial stresses [MPa] at the nodes. NaN marks a case that has no solution.

    `axial_strain` has one value a case, or one an element in plane stress. `slope` is d pressure/d bore strain.

    >>> wall = Wall(column(10), column(40), 2, "plane-strain", finite=True)
    >>> State(wall, np.array([[1.0, 0.5, 0.25]]), column(0)).bore_strain.round(5).item()  # ln(11/10)
    0.09531
    """

    def __init__(self, wall: Wall, displacement: Array, axial_strain: Array) -> None:
        self.wall = wall
        self.displacement = displacement
        self.axial_strain = axial_strain
        self.radial_stress = np.zeros(displacement.shape)
        self.slope = np.zeros((len(displacement), 1))

    @classmethod
    def uniform(cls, wall: Wall, value: float = 0.0) -> State:
        """The state before any load or, with NaN, that of cases not yet solved."""
        length = wall.elements if wall.ends == "plane-stress" else 1
        state = cls(wall, np.full(wall.nodes.shape, value), np.full((wall.cases, length), value))
        state.radial_stress += value
        state.slope += value
        return state

    @property
    def solved(self) -> Mask:
        """Shaped (cases,)."""
        return np.isfinite(self.radial_stress[:, 0])

    @property
    def pressure(self) -> Array:
        """On the bore [MPa]."""
        return 0.0 - self.radial_stress[:, :1]  # a plain minus would make a free bore's pressure -0.0

    @property
    def hoop_strain(self) -> Array:
        """At the nodes."""
        return self.wall.strain_of(self.displacement / self.wall.nodes)

    @property
    def bore_strain(self) -> Array:
        return self.wall.strain_of(self.displacement[:, :1] / self.wall.inner)

    @property
    def outer_strain(self) -> Array:
        return self.wall.strain_of(self.displacement[:, -1:] / self.wall.outer)

    @property
    def uniform_axial_strain(self) -> Array | None:
        """None in plane stress, where the axial strain is each point's own."""
        return None if self.wall.ends == "plane-stress" else self.axial_strain

    @property
    def strain(self) -> Array:
        """At the material points."""
        return self.wall.deform(self.displacement, self.axial_strain)[0]

    def put(self, rows: Rows, other: State) -> None:
        """Overwrite the cases `rows` with those of `other`. Only whoever made this state may do so."""
        self.displacement[rows], self.axial_strain[rows] = other.displacement, other.axial_strain
        self.radial_stress[rows], self.slope[rows] = other.radial_stress, other.slope

    def set_pressure(self, pressure: Constant) -> None:
        """Clear the rounding from a bore pressure [MPa] that was prescribed. A case that failed stays NaN."""
        self.radial_stress[:, :1] = unless_failed(-pressure, self.pressure)

    def discard(self, rows: Rows) -> None:
        """Mark the cases `rows` as having no solution."""
        for values in (self.displacement, self.axial_strain, self.radial_stress, self.slope):
            values[rows] = np.nan

    def moved_to(self, wall: Wall) -> State:
        """This state on another mesh of the same wall, or of a part of it."""
        places = Places(self.wall, wall.nodes)
        axial = self.axial_strain
        if wall.ends == "plane-stress":
            axial = Places(self.wall, wall.points).elemental(axial)
        # The relative change of area inside a radius is linear in 1/r^2 wherever the volume is kept.
        stretch = self.displacement / self.wall.nodes
        area = places.nodal(stretch * (2 + stretch) if wall.finite else stretch)
        state = State(wall, wall.nodes * (area / (1 + np.sqrt(1 + area)) if wall.finite else area), axial)
        state.radial_stress = places.nodal(self.radial_stress)
        return state
