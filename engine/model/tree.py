"""A validated tree: its vertices' names, its edges, and what a file said about them."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..base.arguments import numbers, require_switch, require_type
from ..base.arrays import Bools, Floats, Ints, frozen
from ..base.errors import InputError, NotATreeError, listed, quoted, require_choice
from ..base.labels import KINDS, NAMING_ROLES, ROLES, infer_kind, infer_roles
from .connectivity import Components
from .rooting import Rooting, centre


class Tree:
    """A tree on `ids`, with `edges` as pairs of indices into them.

    The order of the edges is the order of each vertex's children. `root` is an index, or None
    if the tree has no given root. `lengths` has one entry per edge; `labels`, `radii` and
    `colors` (sRGB, 0 to 1) have one per vertex, with "" or NaN for a missing one. `anonymous`
    says that some ids were made up, so that labels are what identifies the vertices.

    `bends` marks vertices of degree 2 that are only corners of an edge, as in a morph's tree.
    `attributes` has, for each further column or attribute of a file, its values by vertex id.
    Those in `branch_attributes`, such as supports, are about the branch above the vertex.

    `kind` says how a vertex is known in another tree: "keyed" by its id, "nested" by its name and
    its place, and in a "phylogeny" by the tips below it. `roles` says what each vertex's label, or
    else its id, is: a "name", a "key" (a name without letters), a "support", a "serial" number or
    "none". `rooted` says that the root is part of the tree, and not just where it was written from.
    If these three are left out, they are judged as for a file. In a binary tree, `sides` has -1
    for each left child and 1 for each right one.

    >>> engine.Tree(["a", "b", "c"], [(0, 1), (0, 2)], root=0).degrees.tolist()
    [2, 1, 1]
    """

    def __init__(
        self,
        ids: Iterable[object],
        edges: ArrayLike,
        *,
        root: int | None = None,
        labels: Sequence[str] | None = None,
        lengths: ArrayLike | None = None,
        radii: ArrayLike | None = None,
        colors: ArrayLike | None = None,
        anonymous: bool = False,
        bends: ArrayLike | None = None,
        attributes: Mapping[str, Mapping[str, object]] | None = None,
        branch_attributes: Iterable[str] = (),
        kind: str | None = None,
        roles: Sequence[str] | None = None,
        rooted: bool | None = None,
        sides: ArrayLike | None = None,
    ) -> None:
        require_type(Iterable, ids=ids, branch_attributes=branch_attributes)
        require_type(Iterable | None, labels=labels, roles=roles)
        require_type(Mapping | None, attributes=attributes)
        if not all(hasattr(values, "items") for values in (attributes or {}).values()):
            raise InputError("Each of the attributes must be a dict of values by vertex id.")
        require_switch(anonymous=anonymous, rooted=rooted)
        self.ids = tuple(map(str, ids))
        count = len(self.ids)
        _require_distinct(self.ids)
        self.edges = _checked_edges(edges, count)
        self._require_shape()
        if root is not None and not (isinstance(root, int | np.integer) and 0 <= root < count):
            raise InputError(f"The root must be a vertex index from 0 to {count - 1}.")
        self.root = None if root is None else int(root)
        self.labels = ("",) * count if labels is None else tuple(map(str, labels))
        if len(self.labels) != count:
            raise InputError(f"There are {len(self.labels)} labels for {count} vertices.")
        self.lengths = _optional_numbers("lengths", lengths, (len(self.edges),))
        self.radii = _optional_numbers("radii", radii, (count,))
        self.colors = _optional_numbers("colors", colors, (count, 3))
        self.anonymous = anonymous
        self.bends: Bools = frozen(self._checked_bends(bends))
        self.attributes = {
            str(name): {str(vertex): str(value) for vertex, value in values.items()}
            for name, values in (attributes or {}).items()
        }
        self.branch_attributes = tuple(map(str, branch_attributes))
        self.sides = _checked_sides(sides, count)
        if kind is not None:
            require_choice("kind of tree", kind, KINDS)
            self.kind = kind
        if roles is not None:
            self.roles = _checked_roles(list(map(str, roles)), count)
        if rooted is not None:
            self.rooted = bool(rooted) and root is not None
        self._measured_lengths: Floats | None = None  # see `path_lengths`
        self._is_outline = False  # whether it was written as an indented list, or as paths

    def __len__(self) -> int:
        return len(self.ids)

    def __repr__(self) -> str:
        return f"<Tree of {len(self)} vertices>"

    @cached_property
    def degrees(self) -> Ints:
        return frozen(np.bincount(self.edges.ravel(), minlength=len(self)))

    # The next three are worked out only if they were not given, and only for trees that need them.
    @cached_property
    def kind(self) -> str:
        kept = np.flatnonzero(~self.bends).tolist()
        columns = (self.ids, self.labels, self._is_inner)
        ids, labels, is_inner = ([column[vertex] for vertex in kept] for column in columns)
        has_lengths = self.lengths is not None
        return infer_kind(ids, labels, is_inner, anonymous=self.anonymous, has_lengths=has_lengths)

    @cached_property
    def roles(self) -> tuple[str, ...]:
        roles = infer_roles(self.ids, self.labels, self._is_inner, self.kind, self.anonymous)
        return tuple("none" if is_bend else role for role, is_bend in zip(roles, self.bends))

    @cached_property
    def rooted(self) -> bool:
        if self.root is None:
            return False
        return self.kind != "phylogeny" or bool(self.degrees[self.root] <= 2)

    @cached_property
    def names(self) -> tuple[str, ...]:
        """Each vertex's label, or else its id; "" if that is no name, as a support or a serial."""
        rows = zip(self.ids, self.labels, self.roles)
        return tuple((label or name) if role in NAMING_ROLES else "" for name, label, role in rows)

    @property
    def _is_inner(self) -> list[Any]:
        is_root = (np.arange(len(self)) == self.root) & (self.degrees > 0)
        return ((self.degrees > 1) | is_root).tolist()

    @cached_property
    def _neighbour_sums(self) -> Ints:
        """The sum of each vertex's neighbours. At a bend, taking one away leaves the other."""
        return np.bincount(self.edges.ravel(), self.edges[:, ::-1].ravel(), len(self))

    def index(self, name: str) -> int:
        """The index of the vertex whose id is `name`, or else of the only one with that label.

        Several of those, joined by commas, mean their last common ancestor.
        """
        name = str(name)
        if name in self.ids:
            return self.ids.index(name)
        if name and (count := self.labels.count(name)) == 1:
            return self.labels.index(name)
        if name and count:
            raise InputError(
                f"{count} vertices have the label {quoted(name)}. Name a clade by two of its tips, "
                "as in A,B."
            )
        if "," in name:
            vertices = [self.index(part.strip()) for part in name.split(",")]
            return default_rooting(self).common_ancestor(vertices)
        known = list(filter(None, self.names[:1000])) or list(self.ids[:3])
        known.sort(key=lambda other: name.casefold() not in other.casefold())
        examples = listed([quoted(other) for other in known[:3]])
        raise InputError(f"No vertex has the id {quoted(name)}. Use one such as {examples}.")

    def _require_shape(self) -> None:
        components = Components(len(self), self.edges)
        components.refuse_cycle(self.ids)
        components.refuse_forest(self.ids, "Connect them, or keep only one.")

    def _checked_bends(self, given: ArrayLike | None) -> Bools:
        marks = np.zeros(len(self), dtype=bool) if given is None else numbers("bends", given, None)
        if marks.shape != (len(self),) or marks.dtype != bool:
            raise InputError(f"The tree's bends must be {len(self)} booleans, one for each vertex.")
        wrong = marks & ~self._may_bend()
        if wrong.any():
            raise InputError(
                f"{quoted(self.ids[wrong.argmax()])} cannot be a bend. A bend has two edges, "
                "and is not the root."
            )
        return marks.copy()

    def _may_bend(self) -> Bools:
        return (self.degrees == 2) & (np.arange(len(self)) != self.root)


class UnionGraph(Tree):
    """All the vertices and edges that a changing tree ever has. Together they are no tree."""

    def _require_shape(self) -> None:
        if (self.edges[:, 0] == self.edges[:, 1]).any():
            raise InputError("An edge joins a vertex to itself. Remove it.")

    def _may_bend(self) -> Bools:
        return np.ones(len(self), dtype=bool)


def default_rooting(tree: Tree) -> Rooting:
    """Root a tree at its own root or, if it has none, at its centre."""
    root = centre(len(tree), tree.edges) if tree.root is None else tree.root
    return Rooting(len(tree), tree.edges, root)


def store_measured_lengths(tree: Tree, points: Floats) -> None:
    """Store in the tree how long its edges are in a real object's 3D drawing, as of a neuron."""
    tree._measured_lengths = np.linalg.norm(np.diff(points[tree.edges], axis=1)[:, 0], axis=1)


def path_lengths(tree: Tree) -> Floats | None:
    """The tree's branch lengths or, failing those, those from `store_measured_lengths`."""
    return tree._measured_lengths if tree.lengths is None else tree.lengths


def lengths_above(tree: Tree, rooting: Rooting) -> list[float]:
    """The `path_lengths` by the vertex below each branch, with NaN for the root and if missing."""
    lengths = np.full(len(tree), np.nan)
    if (given := path_lengths(tree)) is not None:
        lengths[rooting.lower_end] = given
    return lengths.tolist()


def edge_name(tree: Tree, edge: int) -> str:
    """Name an edge by the ids of its ends. A segment of a bent edge is named as the whole."""
    ends = []
    for here, before in (tree.edges[edge].tolist(), tree.edges[edge, ::-1].tolist()):
        while tree.bends[here] and not isinstance(tree, UnionGraph):
            here, before = int(tree._neighbour_sums[here]) - before, here
        ends.append(quoted(tree.ids[here]))
    return "-".join(ends)


def _require_distinct(ids: tuple[str, ...]) -> None:
    if not ids:
        raise NotATreeError("There are no vertices. A tree needs at least one.")
    if len(set(ids)) < len(ids):
        repeated = [quoted(name) for name, times in Counter(ids).items() if times > 1]
        raise InputError(f"Several vertices have the id {listed(repeated)}. Give each its own.")


def _checked_roles(roles: Sequence[str], count: int) -> tuple[str, ...]:
    if len(roles) != count:
        raise InputError(f"There are {len(roles)} roles for {count} vertices. Give one for each.")
    for role in set(roles):
        require_choice("role", role, ROLES)
    return tuple(roles)


def _checked_sides(sides: ArrayLike | None, count: int) -> Ints | None:
    if sides is None:
        return None
    if not np.isin(numbers("sides", sides, count), (-1, 0, 1)).all():
        raise InputError(f"The tree's sides must be {count} numbers: -1 (left), 1 (right) or 0.")
    return frozen(np.array(sides, dtype=np.int8))


def _checked_edges(edges: ArrayLike, count: int) -> Ints:
    try:
        pairs = np.array(edges)
    except ValueError:
        pairs = np.zeros(1)
    if pairs.size == 0:
        return frozen(np.empty((0, 2), dtype=np.int64))
    if pairs.ndim != 2 or pairs.shape[1] != 2 or pairs.dtype.kind not in "iu":
        raise InputError("Edges must be pairs of whole numbers, the indices of their vertices.")
    outside = np.flatnonzero(((pairs < 0) | (pairs >= count)).any(axis=1))
    if len(outside):
        raise InputError(
            f"Edge {outside[0]} joins the vertices {pairs[outside[0]].tolist()}, "
            f"but their indices must be from 0 to {count - 1}."
        )
    return frozen(pairs.astype(np.int64))


def _optional_numbers(name: str, values: ArrayLike | None, shape: tuple[int, ...]) -> Floats | None:
    """Validate an array of numbers, with NaN for each missing one. None if all are missing."""
    if values is None:
        return None
    try:
        array = np.array(values, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"The tree's {name} must be numbers.") from None
    if array.shape != shape:
        raise InputError(f"The tree's {name} must have the shape {shape}, not {array.shape}.")
    array[~np.isfinite(array)] = np.nan
    return None if np.isnan(array).all() else frozen(array)
