"""A small chart in plain ASCII, for the console."""

import numpy as np

from autofret.output.values import worded
from autofret.result import Columns
from autofret.units import System

HEIGHT, WIDTH = 11, 60


def sketch_lines(table: Columns, x_name: str, y_name: str, system: System) -> list[str]:
    """One column against another that rises, with the zero line. A column that is all zero gives no chart."""
    x_name = x_name if x_name in table else next(iter(table))
    x, y = table[x_name], table[y_name]
    low, high = min(float(y.min()), 0.0), max(float(y.max()), 0.0)
    if not high - low > 1e-6:
        return []
    samples = np.interp(np.linspace(x[0], x[-1], WIDTH), x, y)
    *levels, zero = np.rint((high - np.append(samples, 0.0)) / (high - low) * (HEIGHT - 1)).astype(int).tolist()
    across, up = table.quantities[x_name], table.quantities[y_name]
    labels = {0: worded(high, up, system)[0], HEIGHT - 1: worded(low, up, system)[0], zero: "0"}
    lines = ["", f"  {up.label} [{worded(high, up, system)[1]}] against {across.label}"]
    for row in range(HEIGHT):
        marks = "".join("*" if level == row else "-" if row == zero else " " for level in levels)
        lines.append(f"  {labels.get(row, ''):>9} |{marks}".rstrip())
    left, right = (" ".join(worded(float(end), across, system)) for end in (x[0], x[-1]))
    return [*lines, " " * 13 + left + right.rjust(WIDTH - len(left))]
