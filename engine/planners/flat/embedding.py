"""A flat drawing as the angles at its vertices. Their circular order is the drawing's *embedding*.

Points are complex numbers, and vertices are numbered as in a `Preorder`. The *corner* of an edge is
its angle anticlockwise from the edge that leads back to the root, from 0 to 2 pi. At the root
itself, it counts from the first edge.
"""

import math

import numpy as np

from ...base.arrays import Floats, Ints
from ...model.rooting import Rooting
from .preorder import Preorder


def preorder_from_centroid(rooting: Rooting) -> Preorder:
    """Number the tree depth-first from a vertex where no clade has over half of the tips."""
    degrees = np.bincount(rooting.edges.ravel())
    tips = rooting.sum_below(1 * (degrees == 1))
    # Those with more than half are a path from the root, which ends at the smallest of them.
    middle = np.where(2 * tips > tips[rooting.root], rooting.size, np.inf).argmin()
    parent = Rooting(len(rooting), rooting.edges, int(middle)).parent
    return Preorder(parent, np.zeros(len(parent)))


def corners_of(order: Preorder, points: Floats) -> Floats:
    """For each row of points, the corner of the edge above each vertex."""
    vectors = points - points[:, order.tail]
    back = np.where(order.parent < 0, vectors[:, [1]], -vectors)[:, order.tail]
    corners = np.angle(vectors * back.conj()) % math.tau
    corners[:, :2] = 0
    return corners


def sibling_ranks(order: Preorder, corners: Floats) -> Ints:
    """Each vertex's place among its siblings, anticlockwise, for one row of corners."""
    around = np.lexsort((corners, order.parent))
    parents, ranks = order.parent[around], np.empty(len(order), dtype=int)
    ranks[around] = np.arange(len(order)) - np.searchsorted(parents, parents)
    return ranks


def has_one_embedding(order: Preorder, ends: Floats) -> bool:
    """Whether each vertex has its edges in the same circular order in both drawings."""
    first, last = (sibling_ranks(order, corners) for corners in corners_of(order, ends))
    return np.array_equal(first, last)


def tips_below(order: Preorder) -> Floats:
    """Count the tips in each vertex's clade. A root with one edge is a tip too."""
    degrees = np.bincount(order.parent[1:], minlength=len(order)) + (order.parent >= 0)
    return order.sum_below(1.0 * (degrees == 1)[None])[0]


def equal_corners(order: Preorder, keys: Floats) -> Floats:
    """The corners of the equal-angle drawing whose siblings go anticlockwise by rising key.

    There, each tip has an equal wedge, and an edge runs along the middle of its clade's wedge. That
    wedge, moved to the end of the edge, lies within itself, so it is planar for any lengths.
    """
    tips, around = tips_below(order), np.lexsort((keys, order.parent))
    parents, before = order.parent[around], np.cumsum(tips[around]) - tips[around]
    middles = np.empty(len(order))
    middles[around] = before - before[np.searchsorted(parents, parents)] + tips[around] / 2
    at_root = order.parent <= 0
    angles = math.tau * (middles - ~at_root * tips[order.parent] / 2) / tips[0]
    return np.where(at_root, angles * (order.parent == 0), np.pi + angles)


def headings_of(order: Preorder, corners: Floats) -> Floats:
    """For rows of corners, the direction of each edge. At the root, that is its corner."""
    return order.sum_above(corners - np.pi * (order.parent > 0))
