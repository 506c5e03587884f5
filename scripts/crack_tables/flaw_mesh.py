"""The mesh of a surface flaw's plane, for z >= 0.

The front is x = a sin(phi), z = c cos(phi). Nodes lie where *rays*, normal to the front, cross *rings*, which run
alongside it. Rays are counted from the flawed surface to the deepest point, and rings from the far end of the tube,
through the front, to the ellipse's long axis. A *layer* is the row of elements on DEGREE + 1 successive rings.

The rays of the first few elements, the *fan*, end on a line z = constant through the whole wall. Plain layers, the
*tail*, go on from there to the end of the tube. The other rays end on the back of the wall, x = 1.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from autofret.numerics import Array, Rows
from scripts.crack_tables.quadrilaterals import DEGREE, NODE_WEIGHTS, GaussPoints, gauss_points, nodes_between

FRONT_ELEMENT = 0.004  # its size across the front, over the length of its ray within the flaw or (if less) beyond it
GROWTH = 4.0  # of the distance from the front, from one layer to the next, at most
FIRST_TAIL_LAYER = 0.7  # in wall thicknesses
TAIL_GROWTH = GROWTH**0.7
TAIL_LENGTH = 6.0  # over (outer radius)^1.5, the distance in which a shell's ovalisation dies away

FAN_SLOPE = 0.7  # dx/dz of the fan's last ray
FAN_EDGES = (0.0, 0.04, 0.15, 0.45)  # the phi at which each of its elements starts, over the phi of that ray
ANGLE_GROWTH = 1.3  # beyond the fan, an element's span in phi over the phi at which it starts
WIDEST_ANGLE = 0.3  # radians; less where a > c

SURFACE_RAY = DEGREE  # the table's surface point is the fan's second edge, phi = 0.04 atan(0.7 a/c)
DEEPEST_RAY = -1


@dataclass(frozen=True, eq=False)
class FlawMesh:
    depth: float  # a
    half_length: float  # c
    nodes: Array  # [ring, ray, (x, z)], numbered ring by ring; those of the tail beyond the fan are in no element
    layers: list[Rows]  # the numbers of the nodes, [element, node]
    first_face_layer: int  # this layer and the later ones are the crack's face
    normals: Array  # [ray, (x, z)], of unit length and out of the flaw
    front_lengths: Array  # [ray], each node's share of the front's length

    @property
    def coordinates(self) -> Array:
        """[node, (x, z)]."""
        return self.nodes.reshape(-1, 2)

    @property
    def ray_count(self) -> int:
        return len(self.normals)

    @property
    def first_front_node(self) -> int:
        """The nodes from this one on are those of the front, and then of the face."""
        return self.first_face_layer * DEGREE * self.ray_count

    @property
    def finest_size(self) -> float:
        """The size of the elements at the front where it is most sharply curved."""
        short, long = sorted([self.depth, self.half_length])
        return FRONT_ELEMENT * short**2 / long

    def gauss_points(self, elements: Rows, count: int = DEGREE + 2) -> GaussPoints:
        return gauss_points(self.coordinates[elements], count)


def mesh_flaw(depth: float, half_length: float, outer_radius: float) -> FlawMesh:
    """The mesh for a flaw of a = `depth` and c = `half_length`."""
    edges = _angles_of_edges(depth / half_length)
    angles = nodes_between(edges)
    semi_axes = np.array([depth, half_length])
    front = semi_axes * np.column_stack([np.sin(angles), np.cos(angles)])
    from_long_axis = front * semi_axes.min() ** 2 / semi_axes**2
    inside = np.hypot(*from_long_axis.T)
    normals = from_long_axis / inside[:, None]
    outside = _ray_lengths_outside(front, normals)

    outwards = _graded(FRONT_ELEMENT * np.minimum(inside, outside), outside, GROWTH)[:0:-1]
    inwards = _graded(FRONT_ELEMENT * inside, inside, GROWTH)
    rings = front + np.concatenate([outwards, -inwards])[..., None] * normals
    along_tail = _graded(np.array([FIRST_TAIL_LAYER]), np.array([TAIL_LENGTH * outer_radius**1.5]), TAIL_GROWTH)[:0:-1]
    tail = rings[0] + along_tail[..., None] * [0, 1]
    nodes = np.concatenate([tail, rings])

    front_angles = np.zeros(len(angles))
    for element, span in enumerate(np.diff(edges)):
        front_angles[_nodes_of(element)] += span * NODE_WEIGHTS
    return FlawMesh(
        depth,
        half_length,
        nodes,
        layers=_layers(len(nodes), len(angles), tail_layers=len(tail) // DEGREE),
        first_face_layer=(len(tail) + len(outwards)) // DEGREE,
        normals=normals,
        front_lengths=front_angles * np.hypot(depth * np.cos(angles), half_length * np.sin(angles)),
    )


def _angles_of_edges(a_over_c: float) -> Array:
    """The phi of the elements' edges, graded to the corner where the front meets the surface."""
    fan_angle = math.atan(FAN_SLOPE * a_over_c)
    widest = WIDEST_ANGLE / math.sqrt(max(1, a_over_c))
    edges = [fan_angle]
    while edges[-1] < math.pi / 2:
        edges.append(edges[-1] + min(ANGLE_GROWTH * edges[-1], widest))
    beyond_fan = fan_angle + (np.array(edges) - fan_angle) * (math.pi / 2 - fan_angle) / (edges[-1] - fan_angle)
    return np.concatenate([fan_angle * np.array(FAN_EDGES), beyond_fan])


def _ray_lengths_outside(front: Array, normals: Array) -> Array:
    """The distance along each ray from the front to the start of the tail, or to the back of the wall."""
    last = len(FAN_EDGES) * DEGREE  # the fan's last ray, which ends on both
    to_back = (1 - front[last:, 0]) / normals[last:, 0]
    start_of_tail = front[last, 1] + to_back[0] * normals[last, 1]
    return np.concatenate([(start_of_tail - front[:last, 1]) / normals[:last, 1], to_back])


def _graded(first: Array, last: Array, growth: float) -> Array:
    """Distances [node, ray] from 0 to `last`, with edges from `first` on in a ratio of at most `growth`."""
    count = math.ceil(np.log(last / first).max() / math.log(growth) - 1e-9)  # rounding must not add a layer
    return nodes_between(np.vstack([np.zeros_like(last), np.geomspace(first, last, count + 1)]))


def _nodes_of(element: int) -> slice:
    """Which of a row of nodes belong to one of its elements."""
    return slice(element * DEGREE, (element + 1) * DEGREE + 1)


def _layers(ring_count: int, ray_count: int, tail_layers: int) -> list[Rows]:
    numbers = np.arange(ring_count * ray_count).reshape(ring_count, ray_count)
    layers = []
    for layer in range(ring_count // DEGREE):
        elements = range(len(FAN_EDGES) if layer < tail_layers else ray_count // DEGREE)
        layers.append(np.array([numbers[_nodes_of(layer), _nodes_of(element)].ravel() for element in elements]))
    return layers
