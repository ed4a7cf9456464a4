"""Which edges come near which in one step of the flat motion, seen from above."""

from collections.abc import Iterator

import numpy as np

from ...base.arrays import Bools, Floats, Ints
from ...base.progress import heartbeat
from ...geometry.proximity import Capsules, enclosing
from ..flat.preorder import Preorder
from .sweeps import come_near, stay_apart

_BATCH = 8192
_FEW_PAIRS = 2000  # two clades with more pairs of edges than this pass each other as wholes


class Passes:
    """Finds the edges that come near one another in a step, by a hierarchy over their order. A
    group is a capsule around both ends of the step at once, in four dimensions, so it holds its
    edges throughout.

    `hubs` has for each edge a number that it shares with those to leave out, or else -1.
    """

    def __init__(self, order: Preorder, ends: Floats, margin: float, hubs: Ints) -> None:
        self._order, self._margin = order, margin
        rows = np.ascontiguousarray(ends.T).view(float)
        edges = Capsules.thin(rows[order.tail], rows)
        sizes = [2 << level for level in range((len(order) - 1).bit_length() - 1)]
        groups = [edges, *(enclosing(edges, size) for size in sizes)]
        self._segments = [np.array([at.view(complex).T for at in group[:2]]) for group in groups]
        self._radii = [group.radii for group in groups]
        self._hubs = [hubs]
        for size in sizes:
            starts = np.arange(0, len(hubs), size)
            low, high = np.minimum.reduceat(hubs, starts), np.maximum.reduceat(hubs, starts)
            self._hubs.append(np.where(low == high, low, -1))
        self._passing = np.array([-1])  # a key for each pair of large clades known to, sorted
        self.work = 0  # pairs looked at

    def __iter__(self) -> Iterator[tuple[Ints, Ints]]:
        """Yield batches of edge pairs, earlier and later, that are near or share a vertex.

        Those of `clades` are left out, as they are very many when large clades overlap.
        """
        none = np.zeros(0, dtype=int)
        a, b = none, none
        for level in reversed(range(len(self._radii))):
            twins = np.arange(0, len(self._radii[level]) - 1, 2)
            a, b = np.concatenate([a, twins]), np.concatenate([b, twins + 1])
            if level and len(a) <= _BATCH:  # few go down together, to spread numpy's overhead
                a, b = self._children(level, *self._near(level, a, b))
            else:
                yield from self._descend(level, a, b)
                a, b = none, none

    def clades(self) -> tuple[Ints, Ints]:
        """The tops of the large sibling clades that pass each other, known after iterating."""
        return np.divmod(self._passing[1:], len(self._order))

    def _descend(self, level: int, a: Ints, b: Ints) -> Iterator[tuple[Ints, Ints]]:
        """Yield the near pairs of edges within these pairs of groups, in batches."""
        for first in range(0, len(a), _BATCH):
            heartbeat()
            x, y = self._near(level, a[first : first + _BATCH], b[first : first + _BATCH])
            if level:
                yield from self._descend(level - 1, *self._children(level, x, y))
            else:
                x, y = x[x > 0], y[x > 0]  # the root has no edge
                tail = self._order.tail
                near = (tail[y] == x) | (tail[y] == tail[x])
                near[~near] = self._meet(x[~near], y[~near])
                x, y = x[near], y[near]
                keys = self._clades_of(0, x, y)
                self._passing = np.union1d(self._passing, keys)
                yield x[keys < 0], y[keys < 0]

    def _children(self, level: int, a: Ints, b: Ints) -> tuple[Ints, Ints]:
        """The pairs of groups one level down that these pairs split into."""
        a, b = np.add.outer(2 * a, (0, 0, 1, 1)).ravel(), np.add.outer(2 * b, (0, 1, 0, 1)).ravel()
        exists = b < len(self._radii[level - 1])
        return a[exists], b[exists]

    def _near(self, level: int, a: Ints, b: Ints) -> tuple[Ints, Ints]:
        """Keep the pairs of groups that may come near, unless their clades are known to pass."""
        self.work += len(a)
        segments, radii, hubs = self._segments[level], self._radii[level], self._hubs[level]
        gaps = radii[a] + radii[b] + self._margin
        near = ~stay_apart(segments.take(a, 2), segments.take(b, 2), gaps)
        near &= (hubs[a] != hubs[b]) | (hubs[a] < 0)
        a, b = a[near], b[near]
        # Groups within two large clades are done with once any of their edges are seen to meet.
        keys = self._clades_of(level, a, b)
        unknown = np.flatnonzero(~self._is_passing(keys) & (keys >= 0))
        if len(probes := unknown[:: 1 + len(unknown) // 1000]):
            meet = self._meet(a[probes] << level, b[probes] << level)
            self._passing = np.union1d(self._passing, keys[probes[meet]])
        is_left = ~self._is_passing(keys) | (keys < 0)
        return a[is_left], b[is_left]

    def _clades_of(self, level: int, a: Ints, b: Ints) -> Ints:
        """The key of the two large sibling clades that hold these groups, or -1."""
        order = self._order
        first, second = order.fork(((a + 1) << level) - 1, b << level)
        are_held = (first <= a << level) & (first != order.parent[second]) & (second < b << level)
        are_held &= np.minimum((b + 1) << level, len(order)) <= order.end[second]
        are_large = order.size[first] * (order.size[second] - 1) > _FEW_PAIRS
        return np.where(are_held & are_large, first * len(order) + second, -1)

    def _is_passing(self, keys: Ints) -> Bools:
        return self._passing[np.searchsorted(self._passing, keys, side="right") - 1] == keys

    def _meet(self, x: Ints, y: Ints) -> Bools:
        edges = self._segments[0]
        return come_near(edges.take(x, 2), edges.take(y, 2), self._margin)
