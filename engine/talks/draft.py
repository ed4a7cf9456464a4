"""A rooted tree that can be edited, and then made into a Tree again."""

import math
from collections.abc import Iterable

import numpy as np

from ..base.labels import unused_id
from ..model.rooting import Rooting
from ..model.tree import Tree, lengths_above
from ..model.tree_copies import inherited_arguments


class Draft:
    """The vertices of a tree as lists, with the root and the order of children of a `rooting`.

    `lengths` has the length of the branch above each vertex. `branches` has the vertex of the
    given tree that had this branch, or -1, so that a support stays with its split.
    """

    def __init__(self, tree: Tree, rooting: Rooting | None = None) -> None:
        rooting = rooting or Rooting(len(tree), tree.edges, tree.root or 0)
        self.given, self.root, self.is_rooted = tree, rooting.root, tree.rooted
        self.ids, self.names = list(tree.ids), list(tree.names)
        self.parents, self.children = rooting.parents, rooting.children
        self.branches = list(range(len(tree)))
        self.sides = [0] * len(tree) if tree.sides is None else tree.sides.tolist()
        self.lengths = lengths_above(tree, rooting)
        self._taken = set(self.ids)

    def below(self, top: int) -> list[int]:
        """List a clade's vertices depth-first, in the order of the children."""
        order, waiting = [], [top]
        while waiting:
            order.append(waiting.pop())
            waiting += self.children[order[-1]][::-1]
        return order

    def tips(self, top: int) -> list[int]:
        return [vertex for vertex in self.below(top) if not self.children[vertex]]

    def tip_counts(self, counted: Iterable[int] | None = None) -> list[int]:
        """Count the tips below each vertex, or else the `counted` vertices."""
        counts = [0] * len(self.ids)
        for vertex in self.tips(self.root) if counted is None else counted:
            counts[vertex] = 1
        for vertex in self.below(self.root)[:0:-1]:
            counts[self.parents[vertex]] += counts[vertex]
        return counts

    def path_to_root(self, vertex: int) -> list[int]:
        path = [vertex]
        while path[-1] != self.root:
            path.append(self.parents[path[-1]])
        return path

    def common_ancestor(self, vertices: list[int]) -> int:
        if len(wanted := set(vertices)) == 1:
            return vertices[0]
        counts = self.tip_counts(wanted)
        return next(v for v in self.path_to_root(vertices[0]) if counts[v] == len(wanted))

    def is_only_a_fork(self, vertex: int) -> bool:
        """Whether an inner vertex means nothing once no branches part at it."""
        return self.given.kind == "phylogeny" or not self.names[vertex]

    def add(self, new_id: str, parent: int, length: float) -> int:
        """Add a vertex as the last child of `parent`. Its id is made distinct if need be."""
        self.children[parent].append(len(self.ids))
        self.ids.append(unused_id(new_id, self._taken))
        self.names.append("")
        self.parents.append(parent)
        self.children.append([])
        self.lengths.append(length)
        self.branches.append(-1)
        self.sides.append(0)
        return len(self.ids) - 1

    def bypass(self, vertex: int) -> None:
        """Take out a vertex with one child. The two branches become one, as long as both."""
        (child,), parent = self.children[vertex], self.parents[vertex]
        self.parents[child] = parent
        if vertex == self.root:
            self.root, self.branches[child] = child, -1
            return
        siblings = self.children[parent]
        siblings[siblings.index(vertex)], self.sides[child] = child, self.sides[vertex]
        known = [n for n in (self.lengths[child], self.lengths[vertex]) if not math.isnan(n)]
        self.lengths[child] = sum(known) if known else math.nan
        if self.children[child] and not self._has_support(child):
            self.branches[child] = self.branches[vertex]

    def tree(self, top: int | None = None) -> Tree:
        """Make the Tree of all below `top` or the root. Edge i leads down to vertex i + 1."""
        given, order = self.given, self.below(self.root if top is None else top)
        number, ids = {v: n for n, v in enumerate(order)}, [self.ids[v] for v in order]
        old = np.array([vertex if vertex < len(given) else -1 for vertex in order])
        facts = inherited_arguments(given, old)
        facts["attributes"] = {**given.attributes, **self._branch_attributes(order)}
        supports = facts["attributes"].get("support", {})
        for new, vertex in enumerate(order):
            if self.names[vertex] != (given.names[vertex] if vertex < len(given) else ""):
                facts["labels"][new] = self.names[vertex]
                facts["roles"][new] = "name" if self.names[vertex] else "none"
            elif facts["roles"][new] == "support" and self.branches[vertex] != vertex:
                facts["labels"][new] = supports.get(ids[new], "")
                facts["roles"][new] = "support" if ids[new] in supports else "none"
        sides = [self.sides[vertex] for vertex in order]
        facts |= {"rooted": self.is_rooted, "sides": sides if any(sides) else None}
        edges = [(number[self.parents[vertex]], number[vertex]) for vertex in order[1:]]
        return Tree(ids, edges, root=0, lengths=[self.lengths[v] for v in order[1:]], **facts)

    def _has_support(self, vertex: int) -> bool:
        given, branch = self.given, self.branches[vertex]
        columns = (given.attributes.get(name, {}) for name in given.branch_attributes)
        return branch >= 0 and any(given.ids[branch] in column for column in columns)

    def _branch_attributes(self, vertices: list[int]) -> dict[str, dict[str, str]]:
        given = self.given
        had = {self.ids[v]: given.ids[self.branches[v]] for v in vertices if self.branches[v] >= 0}
        columns = ((name, given.attributes.get(name, {})) for name in given.branch_attributes)
        return {
            name: {new: values[old] for new, old in had.items() if old in values}
            for name, values in columns
        }
