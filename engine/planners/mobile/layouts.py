"""Drawings in which each clade has room to turn, for any order of the children.

Points are complex numbers, vertices are numbered as in the layout's `order`, and `ranks` count
siblings anticlockwise. A layout keeps those of the drawing that it was made for. Its `growth` is
the direction in which all branches grow, or 0.
"""

import numpy as np

from ...base.arrays import Bools, Floats, Ints, extent
from ...layouts.elbows import phylogram
from ...model.rooting import Rooting
from ..flat.embedding import corners_of, equal_corners, headings_of, sibling_ranks
from ..flat.preorder import Preorder, in_space

_SHARP = 0.5  # radians: a bend that turns by more is an elbow
_NOISE = 1e-6  # of the extent


class Wedges:
    """The equal-angle drawing, with the lengths and about the place of a given drawing. Each clade
    has a separate wedge, and turns about the middle of that.
    """

    growth = 0j

    def __init__(self, order: Preorder, drawing: Floats) -> None:
        self.order, given = order, drawing[order.old_index]
        self.ranks = sibling_ranks(order, corners_of(order, given[None])[0])
        self._lengths = np.abs(given - given[order.tail])
        self._factor, self._root = 1 + 0j, 0j
        unfitted = self.points(self.ranks)
        overlap = ((given - given.mean()) * (unfitted - unfitted.mean()).conj()).sum()
        turn = np.exp(1j * np.angle(overlap))
        self._factor = turn * min(extent(in_space(given)) / extent(in_space(unfitted * turn)), 1)
        self._root = given.mean() - (unfitted * self._factor).mean()
        self.misfit = float(np.abs(self.points(self.ranks) - given).mean())

    def points(self, ranks: Ints) -> Floats:
        headings = headings_of(self.order, equal_corners(self.order, ranks)[None])
        vectors = self._lengths * np.exp(1j * headings)
        return self._root + self._factor * self.order.sum_above(vectors)[0]


class Rows:
    """A phylogram, or layers if the given drawing has no elbows, in the box of that drawing. Each
    clade has separate rows, and turns about the middle of those.
    """

    def __init__(self, order: Preorder, drawing: Floats, is_bend: Bools, growth: complex) -> None:
        self.order, self.growth = order, growth
        given = drawing[order.old_index] / growth
        vectors = given - given[order.tail]
        corners = corners_of(order, given[None])[0]
        # The root's edges are in a row too, which starts behind the root.
        self.ranks = sibling_ranks(order, np.where(order.parent == 0, np.angle(vectors), corners))

        # The bends of a branch are numbered in a row, just before the vertex that it leads to.
        nodes = np.flatnonzero(~is_bend[order.old_index])
        self._branch = np.searchsorted(nodes, np.arange(len(order)))
        self._firsts = np.append(0, nodes[:-1] + 1)
        above = self._branch[order.tail[self._firsts]]
        self._rooting = Rooting(len(nodes), np.column_stack([above, np.arange(len(nodes))])[1:], 0)
        turns = np.abs(np.angle(np.roll(vectors, -1) * vectors.conj())) * is_bend[order.old_index]
        self._has_elbows = turns.max() > _SHARP
        self._lengths = (given[nodes] - given[nodes[above]]).real[1:] if self._has_elbows else None
        # A branch that is straight now may need an elbow later, and takes its first bend for that.
        sharpest = np.lexsort((-turns * (turns > _SHARP), self._branch))[self._firsts]
        along = np.cumsum(np.abs(vectors))
        before = along[(self._firsts - 1).clip(0)]
        totals = along[nodes] - before + 1e-300
        self._shares = (along - before[self._branch]) / totals[self._branch]
        self._elbows, self._has_bend = self._shares[sharpest], self._firsts < nodes

        self._scales, self._root = np.ones(2), 0j
        first = self.points(self.ranks) / growth
        boxes = np.ptp(in_space(np.array([given, first]))[..., :2], axis=1)
        self._scales = np.maximum(boxes[0], 0.05 * boxes[0].max()) / boxes[1].clip(1e-9)
        lowest = given.imag.min() - self._scales[1] * first.imag.min()
        self._root = complex(given[0].real, lowest)

    def points(self, ranks: Ints) -> Floats:
        rooting, keys = self._rooting, ranks[self._firsts].tolist()
        for children in rooting.children:
            children.sort(key=keys.__getitem__)
        ends, bent, corners, *_ = phylogram(rooting, self._lengths)
        starts = ends[rooting.parent.clip(0)]
        elbows = starts + self._elbows * (ends - starts)
        if self._has_elbows:
            elbows[bent] = np.where(self._has_bend[bent], corners, ends[bent])
        start, elbow, end, share = (v[self._branch] for v in (starts, elbows, ends, self._elbows))
        before = start + (elbow - start) * self._shares / share.clip(1e-300)
        after = elbow + (end - elbow) * (self._shares - share) / (1 - share).clip(1e-300)
        points = np.where(self._shares <= share, before, after)
        wide, high = self._scales
        return self.growth * (self._root + wide * points.real - 1j * high * points.imag)


TurningLayout = Wedges | Rows


def rows_for(edges: Ints, drawing: Floats, is_bend: Bools) -> Rows | None:
    """A layout in rows, if all branches grow right, down, left or up from some root, or None."""
    noise = _NOISE * extent(in_space(drawing))
    for growth in (1 + 0j, -1j, -1 + 0j, 1j):
        depths = (drawing / growth).real
        rooting = Rooting(len(drawing), edges, int(np.where(is_bend, np.inf, depths).argmin()))
        gains = (depths - depths[rooting.parent])[rooting.parent >= 0]
        if (gains > np.where(is_bend[rooting.parent >= 0], -noise, noise)).all():
            return Rows(Preorder(rooting.parent, np.zeros(len(drawing))), drawing, is_bend, growth)
    return None
