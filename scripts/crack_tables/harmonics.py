"""The Fourier series round the circumference of a tube with a surface flaw.

In harmonic n, u_x and u_z vary as cos(n y) and u_y as sin(n y). Each face of the crack opens by w(x, z). That jump at
y = 0 is a hoop strain in the form of a delta function, so it enters every harmonic alike. With r' = dr/dx,

    e_xx = du_x/dx                        g_xz = du_x/dz + du_z/dx
    e_yy = (r' u_x + n u_y - w) / r       g_xy = du_y/dx - (n u_x + r' u_y) / r
    e_zz = du_z/dz                        g_zy = du_y/dz - n u_z / r

The harmonics meet only in w. The energy of the half tube is the sum of theirs, times 2/pi (1/pi for n = 0).
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from autofret.numerics import Array
from scripts.crack_tables.quadrilaterals import D_DX, D_DZ, VALUE
from scripts.crack_tables.wall import U_X, U_Y, U_Z, XX, XY, XZ, YY, ZY, ZZ, Wall

OPENING = 3  # w is the fourth field, after the displacements
OVER_R = VALUE  # the strains hold a field's value only over r
SPARSE_FROM = 5  # the order near which the whole numbers give way to samples


class Harmonic(NamedTuple):
    order: float
    weight: float


def sample_series(highest_order: float) -> list[Harmonic]:
    """A few harmonics that stand for the whole series: n = 0, 1, 2, ..., and then ever sparser samples.

    The terms vary smoothly with n, so that the sum is close to an integral. It is taken by the trapezoidal rule in
    k = 0, 1, 2, ..., with n = k + exp(s - exp(-s)) and s = k - SPARSE_FROM.
    """
    k = np.arange(math.ceil(SPARSE_FROM + math.log(highest_order)) + 1)
    s = k - SPARSE_FROM
    skipped = np.exp(s - np.exp(-s))
    weights = 2 / math.pi * (1 + skipped * (1 + np.exp(-s)))  # the bracket is dn/dk
    weights[0] /= 2
    weights[-1] /= 1 - math.exp(-1)  # the terms beyond fall as 1/n^2, so their samples are a geometric series
    return [Harmonic(order, weight) for order, weight in zip(k + skipped, weights, strict=True)]


def strain_operator(wall: Wall, order: float) -> Array:
    """The equations above as coefficients [strain, field, (D_DX, D_DZ, OVER_R)]."""
    operator = np.zeros((6, 4, 3))
    operator[XX, U_X, D_DX] = 1
    operator[YY, [U_X, U_Y, OPENING], OVER_R] = wall.radius_slope, order, -1
    operator[ZZ, U_Z, D_DZ] = 1
    operator[XZ, U_X, D_DZ] = operator[XZ, U_Z, D_DX] = 1
    operator[XY, U_Y, D_DX] = 1
    operator[XY, [U_X, U_Y], OVER_R] = -order, -wall.radius_slope
    operator[ZY, U_Y, D_DZ] = 1
    operator[ZY, U_Z, OVER_R] = -order
    return operator
