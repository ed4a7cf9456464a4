"""The radial layout: the root in the middle, and the leaves around a circle."""

import cmath
import math

import numpy as np

from ..base.arrays import Floats
from ..model.rooting import Rooting

_OPENING = 0.05  # of the circle, at most, left empty behind the root
_INNER_ARC = 0.25  # of a leaf's; it parts the clades, and gives a long bare branch room


def radial(rooting: Rooting) -> Floats:
    """Lay out each subtree in the sector from its root to its arc of the outer circle.

    Sectors from one point to disjoint arcs are disjoint. A child stands on the bisector of the
    sector it was given, so its vertex_arcs sector lies within that one and leaves out its parent.
    """
    vertex_arcs = np.where(rooting.size == 1, 1.0, _INNER_ARC)
    arcs = rooting.sum_below(vertex_arcs)
    # If one child has nearly the whole circle, its first branches would hug the trunk.
    lopsided = max(arcs[rooting.children[rooting.root]]) / arcs[rooting.root]
    opening = _OPENING * arcs[rooting.root] * max(0, 4 * lopsided - 3)
    vertex_arcs[rooting.root] += opening
    arcs[rooting.root] += opening
    starts = rooting.sum_above(rooting.sum_before(arcs) + vertex_arcs[rooting.parent] / 2)
    starts -= starts[rooting.root]
    # Anticlockwise from the top, so that children read as in the tidy layout below the root.
    arc_ends = 1j * np.exp(2j * np.pi * np.array([starts, starts + arcs]) / arcs.max())
    firsts, lasts = arc_ends.tolist()

    heights = rooting.max_below(rooting.depth) - rooting.depth
    # The share of the way left to go. Shallow clades go further out, where there is room.
    left = heights / (heights[rooting.parent].clip(1) ** 0.6 * (heights + 1) ** 0.4)
    longest = np.where(heights > 0, 1 - 0.5 * (arcs / arcs.max()) ** 0.5, 1)
    strides = np.minimum(1 - left, longest).tolist()

    points = [0j] * len(rooting)
    for vertex in rooting.order[1:]:
        start = points[rooting.parents[vertex]]
        first, last = cmath.phase(firsts[vertex] - start), cmath.phase(lasts[vertex] - start)
        heading = cmath.rect(1, first + (last - first) % math.tau / 2)
        local = start / heading
        to_circle = math.sqrt(1 - local.imag**2) - local.real
        points[vertex] = start + strides[vertex] * to_circle * heading
    return np.array(points).view(float).reshape(-1, 2)
