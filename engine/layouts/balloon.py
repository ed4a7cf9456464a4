"""The balloon layout: each subtree in a disc, and the discs around their parent."""

import cmath
import math

import numpy as np

from ..base.arrays import Floats
from ..model.rooting import Rooting

_GAP = 0.12  # of a full turn, kept free for the edge from the parent
_WEDGE_EXPONENT = 0.7  # below 1, small subtrees get wider wedges, and so stay near their parent
_SHORTEST_EDGE = 2.0  # in leaf radii

Disc = tuple[complex, float]


def balloon(rooting: Rooting) -> Floats:
    """Lay out each subtree in a disc, with sibling discs in disjoint wedges around their parent.

    The edges to them lie in those wedges too. Each subtree is built with its root at 0 and the
    negative real axis free, then turned so that this axis points at its parent. A disc is not
    centred on its root, so a long branch adds a constant per vertex; the classic layout doubles.
    """
    discs: list[Disc] = [(0j, 1.0)] * len(rooting)
    edges = [0j] * len(rooting)  # from the parent, in the parent's frame
    for vertex in reversed(rooting.order):
        children = rooting.children[vertex]
        room = math.tau * (1 if vertex == rooting.root else 1 - _GAP)
        wedges = _wedges([discs[child][1] ** _WEDGE_EXPONENT for child in children], room)
        slack = (room - sum(wedges)) / max(len(wedges), 1)
        angle, placed = -room / 2, [discs[vertex]]
        for child, wedge in zip(children, wedges):
            centre, radius = discs[child]
            distance = max(radius / math.sin(wedge / 2), radius + 0.5)
            length = max(math.sqrt(distance**2 - centre.imag**2) - centre.real, _SHORTEST_EDGE)
            target = cmath.rect(abs(length + centre), angle + (wedge + slack) / 2)
            edges[child] = length * target / (length + centre)
            placed.append((target, radius))
            angle += wedge + slack
        discs[vertex] = _enclosing_disc(placed)

    angles = rooting.sum_above(np.angle(edges)) - np.pi / 2
    return rooting.sum_above(np.abs(edges) * np.exp(1j * angles)).view(float).reshape(-1, 2)


def _wedges(weights: list[float], room: float) -> list[float]:
    """Divide the angle `room` by the weights, but half a turn at most, as that holds any disc."""
    total, largest = sum(weights), max(weights, default=0)
    if largest * room <= math.pi * total or len(weights) == 1:
        return [min(room * weight / total, math.pi) for weight in weights]
    wedges = [(room - math.pi) * weight / (total - largest) for weight in weights]
    wedges[weights.index(largest)] = math.pi
    return wedges


def _enclosing_disc(discs: list[Disc]) -> Disc:
    """A disc around all these: grown from the largest, or centred on the root if smaller."""
    centre, radius = max(discs, key=lambda disc: disc[1])
    for other, other_radius in sorted(discs, key=lambda disc: -abs(disc[0] - centre) - disc[1]):
        excess = (abs(other - centre) + other_radius - radius) / 2
        if excess > 0:
            centre += (other - centre) * excess / abs(other - centre)
            radius += excess
    around_root = max(abs(other) + other_radius for other, other_radius in discs)
    return (centre, radius) if radius < around_root else (0j, around_root)
