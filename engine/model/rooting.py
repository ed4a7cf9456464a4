"""A tree seen from one vertex. Loops replace recursion, as a tree may be as deep as it is big."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ..base.arrays import Floats, Ints, neighbour_lists


class Rooting:
    """The parents and children in a tree with a chosen root.

    `order` is breadth-first, so parents come before children. The root's parent is -1.
    """

    def __init__(self, count: int, edges: Ints, root: int) -> None:
        self.root = root
        self.edges = edges
        self.children = neighbour_lists(edges.ravel(), edges[:, ::-1].ravel(), count)
        parents = [-1] * count
        self.order = [root]
        for vertex in self.order:
            children = self.children[vertex]
            if vertex != root:
                children.remove(parents[vertex])
            for child in children:
                parents[child] = vertex
            self.order.extend(children)
        self.parents = parents
        self.parent: Ints = np.array(parents)

    def __len__(self) -> int:
        return len(self.parents)

    @cached_property
    def size(self) -> Ints:
        """The number of vertices in each subtree."""
        return self.sum_below([1] * len(self))

    @cached_property
    def depth(self) -> Ints:
        return self.sum_above([1] * len(self)) - 1

    @cached_property
    def lower_end(self) -> Ints:
        """For each edge, its end that is farther from the root."""
        a, b = self.edges.T
        return np.where(self.parent[a] == b, a, b)

    def path_to_root(self, vertex: int) -> list[int]:
        path = [vertex]
        while path[-1] != self.root:
            path.append(self.parents[path[-1]])
        return path

    def common_ancestor(self, vertices: Sequence[int]) -> int:
        counts = self.sum_below(1 * np.isin(np.arange(len(self)), vertices))
        return next(v for v in self.path_to_root(vertices[0]) if counts[v] == counts[self.root])

    def sum_below(self, values: Sequence[float] | Floats) -> Floats:
        """For each vertex, the sum of the values in its subtree."""
        sums, parents = np.asarray(values).tolist(), self.parents
        for vertex in self.order[:0:-1]:
            sums[parents[vertex]] += sums[vertex]
        return np.array(sums)

    def max_below(self, values: Floats) -> Floats:
        """For each vertex, the largest value in its subtree."""
        largest, parents = values.tolist(), self.parents
        for vertex in self.order[:0:-1]:
            if largest[vertex] > largest[parents[vertex]]:
                largest[parents[vertex]] = largest[vertex]
        return np.array(largest)

    def sum_above(self, values: Sequence[float] | Floats) -> Floats:
        """For each vertex, the sum of the values on its way to the root, both included."""
        sums, parents = np.asarray(values).tolist(), self.parents
        for vertex in self.order[1:]:
            sums[vertex] += sums[parents[vertex]]
        return np.array(sums)

    def sum_before(self, values: Floats, children: list[list[int]] | None = None) -> Floats:
        """For each vertex, the sum of its earlier siblings' values."""
        value_of, sums = values.tolist(), [0] * len(self)
        for siblings in children or self.children:
            total = 0
            for child in siblings:
                sums[child] = total
                total += value_of[child]
        return np.array(sums)

    def preorder_rank(self, children: list[list[int]] | None = None) -> Ints:
        """Each vertex's position in a depth-first search that visits `children` in order."""
        return self.sum_above(self.sum_before(self.size, children) + 1) - 1


def centre(count: int, edges: Ints) -> int:
    """The middle of a longest path: the root that makes the tree shallowest."""
    from_end = Rooting(count, edges, Rooting(count, edges, 0).order[-1])
    path = from_end.path_to_root(from_end.order[-1])
    return path[(len(path) - 1) // 2]
