"""The wall's equilibrium equations, linearised about a trial state and solved up to one free number.

Equilibrium is d(rho s_r)/d rho = s_t. Over an element of width l whose radii add up to S, it gives twice the force
rho s_r on the inner and on the outer face as S s_r - l s_t and S s_r + l s_t. Neighbours must agree on their common
face. These tridiagonal equations are solved from the outside inwards, leaving the outer displacement free: a load
condition then fixes it. Unlike a stiffness matrix, this does not become singular at the maximum pressure.
"""

import numpy as np

from autofret.cylinder.wall import Wall
from autofret.materials.stress import Law
from autofret.numerics import Array, Constant

FEW_CASES = 12  # up to here a loop over plain floats beats one over arrays


class Linearised:
    """The corrections that restore equilibrium: `x[0] + outer_move * x[1]` for each array x below.

    `moves` are the nodal displacements' corrections, and `axial_moves` that of the uniform axial strain. `forces` are
    2 rho s_r at the nodes after the correction.
    """

    def __init__(
        self, wall: Wall, law: Law, displacement: Array, axial_strain: Array, outer_pressure: Constant
    ) -> None:
        self.wall, self.displacement, self.axial_strain = wall, displacement, axial_strain
        self.current = wall.current(displacement)
        self.strain, self.widths, self.sums = wall.deform(displacement, axial_strain)
        stress, tangent = law.respond(self.strain)
        if wall.ends == "plane-stress":  # each point's axial strain follows from its other two
            self.thinning = tangent[2, :2] / tangent[2, 2], stress[2] / tangent[2, 2]
            stress = stress[:2] - tangent[:2, 2] * self.thinning[1]
            tangent = tangent[:2, :2] - tangent[:2, 2:] * self.thinning[0]
        bordered = wall.ends in ("closed", "open")
        inner, outer = self._faces(stress, tangent, bordered)
        inner[2, :, -1:] = -2 * outer_pressure * self.current[:, -1:]
        if wall.finite:
            inner[0, :, -1:] = -2 * outer_pressure
        # Each node but the bore's gives the move of the node inside it from its own and that of the next outside.
        terms = inner[:, :, 1:].copy()
        terms[0] -= outer[1]
        terms[2:] -= outer[2:]
        terms /= outer[0]
        moves = _march(terms)
        self.axial_moves: Array | None = None
        if bordered:
            self.axial_moves = self._balance_axially(stress, tangent, moves)
            moves = moves[:2] + self.axial_moves * moves[2]
        self.moves = moves
        self.forces = inner[0] * moves
        self.forces[:, :, :-1] += inner[1, :, :-1] * moves[:, :, 1:]
        self.forces[0] += inner[2]
        if bordered:
            self.forces += inner[3] * self.axial_moves

    def _faces(self, stress: Array, tangent: Array, bordered: bool) -> tuple[Array, Array]:
        """For the elements' inner and outer faces: the force's derivatives with respect to the inner and the outer
        node, the force, and its derivative with respect to the axial strain. The first has room for the outside."""
        widths, sums = self.widths, self.sums
        aspect = sums / widths
        radial_by_width, hoop_by_sum = tangent[0, 0] * aspect, tangent[1, 1] / aspect
        radial_by_sum, hoop_by_width = tangent[0, 1], tangent[1, 0]
        if self.wall.finite:
            radial_by_sum, hoop_by_width = radial_by_sum + stress[0], hoop_by_width + stress[1]
        radial, hoop = np.empty((2, 3 + bordered, *widths.shape))
        np.subtract(radial_by_sum, radial_by_width, out=radial[0])
        np.add(radial_by_sum, radial_by_width, out=radial[1])
        np.multiply(sums, stress[0], out=radial[2])
        np.subtract(hoop_by_sum, hoop_by_width, out=hoop[0])
        np.add(hoop_by_sum, hoop_by_width, out=hoop[1])
        np.multiply(widths, stress[1], out=hoop[2])
        if bordered:
            np.multiply(sums, tangent[0, 2], out=radial[3])
            np.multiply(widths, tangent[1, 2], out=hoop[3])
        inner = np.zeros((len(radial), *self.displacement.shape))
        np.subtract(radial, hoop, out=inner[:, :, :-1])
        radial += hoop
        return inner, radial

    def _balance_axially(self, stress: Array, tangent: Array, moves: Array) -> Array:
        """The axial strain's corrections that meet the end condition.

        In a balanced wall the mean of s_r and s_t adds up to the pressure on the end caps. So closed ends need the
        excess of s_z over that mean to add up to nothing, and open ends s_z itself.
        """
        axial, rates = stress[2], tangent[2]
        if self.wall.ends == "closed":
            axial, rates = axial - 0.5 * (stress[0] + stress[1]), rates - 0.5 * (tangent[0] + tangent[1])
        in_plane = rates[:2] + axial if self.wall.finite else rates
        by_width, by_sum, area = in_plane[0] * self.sums, in_plane[1] * self.widths, self.widths * self.sums
        change = (by_sum - by_width) * moves[:, :, :-1]
        change += (by_sum + by_width) * moves[:, :, 1:]
        change[0] += axial * area
        change[2] += rates[2] * area
        force = np.add.reduce(change, axis=-1, keepdims=True)
        return np.asarray(force[:2] / -force[2])

    def correction(self, outer_move: Array) -> tuple[Array, Constant, Array]:
        """The corrections of the displacements and the axial strain, and each case's largest change of strain."""
        move = self.moves[0] + outer_move * self.moves[1]
        inside, outside = move[:, :-1], move[:, 1:]
        radial, hoop = (outside - inside) / self.widths, (outside + inside) / self.sums
        axial: Constant = 0.0
        if self.axial_moves is not None:
            axial = self.axial_moves[0] + outer_move * self.axial_moves[1]
        elif self.wall.ends == "plane-stress":
            rates, excess = self.thinning
            axial = -(excess + rates[0] * radial + rates[1] * hoop)
        size = np.maximum.reduce(np.abs(radial) + np.abs(hoop) + abs(axial), axis=-1, keepdims=True)
        return move, axial, size

    def slope(self) -> Array:
        """d pressure/d bore strain [MPa] along the path of equilibrium. It passes through 0 at collapse."""
        rate = self.forces[1, :, :1] / self.moves[1, :, :1]
        if self.wall.finite:
            return np.asarray(
                0.5 * ((self.forces[0, :, :1] - rate * self.moves[0, :, :1]) / self.current[:, :1] - rate)
            )
        return np.asarray(-0.5 * rate)


def _march(terms: Array) -> Array:
    """Solve x[j] = own[j] x[j + 1] + next[j] x[j + 2] + source[j] inwards, for `terms` = (own, next, sources...).

    The results are: with the first source; with none, from an outer move of 1; and with the second source, if any.
    Both ways of looping do the same arithmetic, so a case's result does not depend on its batch.
    """
    count, cases, elements = terms.shape
    if cases <= FEW_CASES:
        march = _march_three if count == 4 else _march_two
        rows = [march(*row) for row in terms[:, :, ::-1].transpose(1, 0, 2).tolist()]
        return np.ascontiguousarray(np.array(rows).reshape(cases, elements + 1, -1).transpose(2, 0, 1)[:, :, ::-1])
    own, following, *sources = np.ascontiguousarray(terms.transpose(0, 2, 1))
    moves = np.zeros((elements + 2, count - 1, cases))
    moves[elements, 1] = 1.0
    for place, source in enumerate(sources):
        moves[:elements, 2 * place] = source
    before, last, *nodes = moves[::-1]
    for node, a, b in zip(nodes, own[::-1], following[::-1], strict=True):
        node += a * last + b * before
        before, last = last, node
    return np.ascontiguousarray(moves[:-1].transpose(1, 2, 0))


def _march_two(own: list[float], following: list[float], source: list[float]) -> list[float]:
    x, y, x_before, y_before = 0.0, 1.0, 0.0, 0.0
    moves = [x, y]
    for a, b, c in zip(own, following, source, strict=True):
        x, x_before = a * x + b * x_before + c, x
        y, y_before = a * y + b * y_before, y
        moves += (x, y)
    return moves


def _march_three(own: list[float], following: list[float], source: list[float], axial: list[float]) -> list[float]:
    x, y, z, x_before, y_before, z_before = 0.0, 1.0, 0.0, 0.0, 0.0, 0.0
    moves = [x, y, z]
    for a, b, c, d in zip(own, following, source, axial, strict=True):
        x, x_before = a * x + b * x_before + c, x
        y, y_before = a * y + b * y_before, y
        z, z_before = a * z + b * z_before + d, z
        moves += (x, y, z)
    return moves
