"""Finite elements of high degree on a line. The long crack's mesh is the product of two such lines."""

from __future__ import annotations

import numpy as np
from numpy.polynomial.legendre import Legendre, leggauss
from scipy import sparse

from autofret.numerics import Array

DEGREE = 4
GAUSS_POINTS = 9  # more than the polynomials need, since the integrands also hold 1/r
VALUE, SLOPE = 0, 1  # orders of derivative


def _shape_functions() -> list[Legendre]:
    """On [-1, 1]: the left hat, integrated Legendre polynomials that vanish at both ends, and the right hat.

    On very slender elements these lose fewer digits to rounding than Lagrange polynomials do.
    """
    bubbles = [Legendre.basis(degree).integ(lbnd=-1) for degree in range(1, DEGREE)]
    return [Legendre([0.5, -0.5]), *bubbles, Legendre([0.5, 0.5])]


class Line:
    """Elements between `edges`. Unknown number `DEGREE * i` is the value at edge i."""

    def __init__(self, edges: Array) -> None:
        abscissae, weights = leggauss(GAUSS_POINTS)
        half_widths = np.diff(edges)[:, None] / 2
        self.edges = edges
        self.size = DEGREE * len(half_widths) + 1
        self.points: Array = (edges[:-1, None] + half_widths * (1 + abscissae)).ravel()
        self._weights: Array = (half_widths * weights).ravel()

        self._shapes = np.zeros((2, len(self.points), self.size))  # [derivative, point, unknown]
        for derivative in (VALUE, SLOPE):
            local = np.column_stack([shape.deriv(derivative)(abscissae) for shape in _shape_functions()])
            for element, half_width in enumerate(half_widths):
                points = slice(element * GAUSS_POINTS, (element + 1) * GAUSS_POINTS)
                unknowns = slice(element * DEGREE, (element + 1) * DEGREE + 1)
                self._shapes[derivative, points, unknowns] = local / half_width**derivative

    def piecewise_linear(self, at_edges: Array) -> tuple[Array, Array]:
        """At `points`, the value and the slope of the broken line through `at_edges`."""
        slopes = np.diff(at_edges) / np.diff(self.edges)
        return np.interp(self.points, self.edges, at_edges), np.repeat(slopes, GAUSS_POINTS)

    def integrate(self, derivative: int, functions: Array) -> Array:
        """Integrals of (a derivative of) each shape function times `functions` [point, i], as [unknown, i]."""
        integrals: Array = (self._shapes[derivative].T * self._weights) @ functions
        return integrals

    def matrix(self, left: int, right: int, factor: Array | float = 1.0) -> sparse.csr_matrix:
        """Integrals of `factor` times the derivatives `left` and `right` of each pair of shape functions."""
        return sparse.csr_matrix(self.integrate(left, np.reshape(factor, (-1, 1)) * self._shapes[right]))
