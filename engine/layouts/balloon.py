"""The balloon layout: each subtree in a disc of its own, and the discs around their parent."""

from __future__ import annotations

import cmath
import math

import numpy as np

from ..base.arrays import Floats
from ..model.rooting import Rooting

_GAP = 0.12  # of a full turn, kept free for the edge from the parent
_FAIRNESS = 0.7  # below 1, small subtrees get wider wedges, and so stay near their parent
_SHORTEST_EDGE = 2.0  # in leaf radii

Disc = tuple[complex, float]


def balloon(rooting: Rooting) -> Floats:
    """Sibling discs lie in disjoint wedges around their parent, and so do the edges to them.

    Each subtree is built with its root at 0 and the negative real axis free, then turned so that
    this axis points at its parent. A disc is not centred on its root, so a long branch grows
    the drawing by a constant for each vertex, where the classic layout doubles it.
    """
    discs: list[Disc] = [(0j, 1.0)] * len(rooting)
    edges = [0j] * len(rooting)  # from the parent, in the parent's frame
    for vertex in reversed(rooting.order):
        children = rooting.children[vertex]
        room = math.tau * (1 if vertex == rooting.root else 1 - _GAP)
        wedges = _wedges([discs[child][1] ** _FAIRNESS for child in children], room)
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
        discs[vertex] = _enclosing(placed)

    angles = rooting.sum_above(np.angle(edges)) - np.pi / 2
    return rooting.sum_above(np.abs(edges) * np.exp(1j * angles)).view(float).reshape(-1, 2)


def _wedges(claims: list[float], room: float) -> list[float]:
    """In proportion to the claims, but half a turn at most, as that holds any disc."""
    total, largest = sum(claims), max(claims, default=0)
    if largest * room <= math.pi * total or len(claims) == 1:
        return [min(room * claim / total, math.pi) for claim in claims]
    wedges = [(room - math.pi) * claim / (total - largest) for claim in claims]
    wedges[claims.index(largest)] = math.pi
    return wedges


def _enclosing(discs: list[Disc]) -> Disc:
    """The smaller of two discs around them all: grown from the largest, or centred on the root."""
    centre, radius = max(discs, key=lambda disc: disc[1])
    for other, own in sorted(discs, key=lambda disc: -abs(disc[0] - centre) - disc[1]):
        excess = (abs(other - centre) + own - radius) / 2
        if excess > 0:
            centre, radius = (
                centre + (other - centre) * excess / abs(other - centre),
                radius + excess,
            )
    around_root = max(abs(other) + own for other, own in discs)
    return (centre, radius) if radius < around_root else (0j, around_root)
