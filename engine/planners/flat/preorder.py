"""A tree in depth-first order, whose points in the plane are complex numbers."""

from functools import cached_property

import numpy as np

from ...base.arrays import Floats, Ints, neighbour_lists, runs


class Preorder:
    """A rooted tree whose vertices are numbered depth-first, so that a clade is one run of them.

    An edge has the number of its far end, the *head*. `old_index` holds each vertex's old number,
    and `new_index` the new number of each old one.
    """

    def __init__(self, parent: Ints, keys: Floats) -> None:
        """Number the tree in which the root's `parent` is -1, visiting siblings by rising key."""
        by_key = np.argsort(keys, kind="stable")
        by_key = by_key[parent[by_key] >= 0]
        children = neighbour_lists(parent[by_key], by_key, len(parent))
        visited, waiting = [], [int(parent.argmin())]
        while waiting:
            visited.append(waiting.pop())
            waiting += reversed(children[visited[-1]])
        self.old_index: Ints = np.array(visited)
        self.new_index: Ints = np.argsort(self.old_index)
        self.parent: Ints = self.new_index[parent[self.old_index]]
        self.parent[0] = -1
        sizes, parents = [1] * len(parent), self.parent.tolist()
        for vertex in range(len(parent) - 1, 0, -1):
            sizes[parents[vertex]] += sizes[vertex]
        self.size: Ints = np.array(sizes)
        self.end: Ints = np.arange(len(parent)) + self.size  # one past its clade
        self.tail: Ints = self.parent.clip(0)  # the root's edge is a point

    def __len__(self) -> int:
        return len(self.old_index)

    @cached_property
    def is_last(self) -> Ints:
        """Whether each vertex is the last of its siblings."""
        return self.end == self.end[self.tail]

    @cached_property
    def edges(self) -> Ints:
        return np.column_stack([self.parent[1:], np.arange(1, len(self))])

    def sum_above(self, values: Floats) -> Floats:
        """For each row and vertex, the sum of the values on its way to the root."""
        changes = np.pad(values, ((0, 0), (0, 1)))
        for row, given in zip(changes, values):
            np.subtract.at(row, self.end, given)
        return changes.cumsum(axis=1)[:, :-1]

    def sum_below(self, values: Floats) -> Floats:
        """For each row and vertex, the sum of the values in its clade."""
        sums = np.pad(values, ((0, 0), (1, 0))).cumsum(axis=1)
        return sums[:, self.end] - sums[:, :-1]

    def members(self, tops: Ints) -> tuple[Ints, Ints]:
        """The vertices of these clades, and for each the index of its clade."""
        return runs(tops, self.size[tops])

    def fork(self, earlier: Ints, later: Ints) -> tuple[Ints, Ints]:
        """For pairs of vertices, the two children of their last common ancestor that lead to them.

        If the earlier vertex is that ancestor itself, it stands for its side.
        """
        # The shallowest vertex after the earlier one is such a child. Of equals, it is the last.
        level = np.frexp(later - earlier)[1] - 1
        table = self._shallowest
        keys = np.minimum(table[level, earlier + 1], table[level, later + 1 - (1 << level)])
        second = len(self) - 1 - keys % len(self)
        ancestor = self.parent[second]
        edge_keys = self._parent_child_keys
        place = np.searchsorted(edge_keys, ancestor * len(self) + earlier, side="right") - 1
        return np.where(ancestor == earlier, earlier, edge_keys[place] % len(self)), second

    @cached_property
    def _shallowest(self) -> Ints:
        """A range-minimum table: row k has the least depth key in each run of 2**k vertices."""
        depth = self.sum_above(np.ones((1, len(self)), dtype=np.int64))[0]
        rows = [depth * len(self) + np.arange(len(self))[::-1]]
        while 1 << len(rows) <= len(self):
            half = 1 << (len(rows) - 1)
            rows.append(np.minimum(rows[-1], np.append(rows[-1][half:], rows[-1][-half:])))
        return np.array(rows)

    @cached_property
    def _parent_child_keys(self) -> Ints:
        return np.sort(self.parent[1:] * len(self) + np.arange(1, len(self)))


def in_space(points: Floats, heights: Floats | None = None) -> Floats:
    """Convert complex points to xyz, at these heights or else at z = 0."""
    return np.stack([points.real, points.imag, 0 * points.real if heights is None else heights], -1)


def in_plane(points: Floats) -> Floats:
    """Convert xyz points to complex numbers, dropping z."""
    return points[..., 0] + 1j * points[..., 1]
