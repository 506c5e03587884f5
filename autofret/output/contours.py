"""The outlines of the parts of a grid in which values lie above a level, by marching squares."""

import numpy as np

from autofret.numerics import Array, Mask

_CORNERS = (0, 0), (0, 1), (1, 1), (1, 0)  # of a cell, as (row, column), anticlockwise
_Edge = tuple[tuple[int, int], tuple[int, int]]  # of the grid: its end above the level, and its other end


def outlines(x: Array, y: Array, values: Array, level: float) -> list[Array]:
    """Closed loops, each shaped (points, 2), with the values above the level on their left. They follow the border.

    `values` are shaped (y, x), and both coordinates rise.

    >>> ticks = np.array([0.0, 1.0, 2.0])
    >>> outlines(ticks, ticks, np.pad([[2.0]], 1), 1.0)[0].tolist()
    [[0.5, 1.0], [1.0, 0.5], [1.5, 1.0], [1.0, 1.5], [0.5, 1.0]]
    """
    # A rim of no width, below the level, closes every loop.
    excess = np.pad(values - level, 1, constant_values=-1.0)
    places = np.stack(np.meshgrid(np.pad(x, 1, mode="edge"), np.pad(y, 1, mode="edge")), axis=-1)
    following, loops = _following(excess > 0), []
    while following:
        edges = [next(iter(following))]
        while edges[-1] in following:
            edges.append(following.pop(edges[-1]))
        inside, outside = (tuple(np.array(ends).T) for ends in zip(*edges, strict=True))
        share = excess[inside] / (excess[inside] - excess[outside])
        loops.append(places[inside] + share[:, None] * (places[outside] - places[inside]))
    return loops


def _following(is_above: Mask) -> dict[_Edge, _Edge]:
    """For each edge that an outline crosses, the one that it crosses next."""
    counts = is_above[:-1, :-1].astype(int) + is_above[:-1, 1:] + is_above[1:, 1:] + is_above[1:, :-1]
    following = {}
    for row, column in np.argwhere(counts % 4).tolist():
        corners = [(row + down, column + across) for down, across in _CORNERS]
        for start in range(4):
            walk = corners[start:] + corners[: start + 1]
            if is_above[walk[0]] and not is_above[walk[1]]:
                end = next(place for place in range(2, 5) if is_above[walk[place]])
                following[walk[0], walk[1]] = walk[end], walk[end - 1]
    return following
