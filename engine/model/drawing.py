"""A drawing of a tree: its points and bends, and how it is fitted and saved."""

from __future__ import annotations

import copy
import math
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..base.arguments import require_type
from ..base.arrays import Floats, Ints, box_centre, extent, frozen
from ..base.display import Displayed, is_picture_file, save_picture
from ..base.errors import DrawingError, InputError, listed, quoted
from ..base.files import FilePath, as_path
from ..writers.newick import NEWICK_SUFFIXES, newick_label, write_newick
from ..writers.node_link import write_node_link
from .canvas import Canvas
from .rooting import Rooting
from .subdivision import contracted, subdivided
from .tree import Tree, UnionGraph, default_rooting, lengths_above, path_lengths
from .tree_copies import rerooted

FITTED_SIZE = 10.0  # the longest side of a fitted drawing, in Blender units
_GivenBends = Mapping[int, ArrayLike] | tuple[ArrayLike, ArrayLike]


class Source(NamedTuple):
    """The file that a drawing was read from: its format, and how many trees it holds."""

    format: str
    trees: int


class Bends(NamedTuple):
    """The corners of edges: `edges[i]` bends at `points[i]`, in order from its first end."""

    edges: Ints
    points: Floats


class LayoutInfo(NamedTuple):
    """How a layout was made, so that another can follow it. `ranks` orders its vertices."""

    name: str
    direction: str | None
    ranks: Ints
    is_mirrored: bool = False
    text_size: float = 0  # of a chart, whose boxes were made for that
    canvas: Canvas = Canvas()

    @property
    def root(self) -> int:
        return int(np.abs(self.ranks).argmin())


class Drawing(Displayed):
    """A `tree` with one point per vertex, or with `positions` None if it has no coordinates.

    Positions are given as (n, 2) or (n, 3) and kept as (n, 3). `notes` are remarks for the
    user on how the input was understood. `bends` is given as a pair like `Bends`, or as a
    mapping from an edge's index to its points. A drawing that is to scale has a `scale`: its
    units for one of branch length. A `caption` is shown while a morph rests on the drawing.

    >>> engine.Drawing(engine.Tree("ab", [(0, 1)]), [(0, 0), (1, 0)]).fitted().positions.tolist()
    [[-5.0, 0.0, 0.0], [5.0, 0.0, 0.0]]
    """

    def __init__(
        self,
        tree: Tree,
        positions: ArrayLike | None = None,
        notes: Iterable[str] = (),
        *,
        bends: _GivenBends | None = None,
        caption: str = "",
    ) -> None:
        require_type(Tree, tree=tree)
        require_type(Iterable, notes=notes)
        self.caption = str(caption)
        self.tree = tree
        self.positions = None if positions is None else _checked_positions(tree, positions)
        self.bends = _checked_bends(tree, bends)
        if self.positions is None and len(self.bends.edges):
            raise DrawingError("Only a drawing with positions can have bends.")
        self.notes = tuple(notes)
        self.source: Source | None = None
        self.scale: float | None = None
        self._scale_axis: Floats | None = None  # the one direction along which it is to scale
        self._layout: LayoutInfo | None = None  # if it is a layout
        self._unused_bends: Bends | None = None  # its file's bends, if those were not asked for
        self._written_from: str | None = None  # the id of its Newick's root, if not the tree's

    def __repr__(self) -> str:
        return f"<Drawing of {len(self.tree)} vertices, dims={self.dims}>"

    @property
    def dims(self) -> int:
        """The number of dimensions: 0 without coordinates, 2 if z is constant (not SWC), else 3."""
        if self.positions is None:
            return 0
        is_neuron = self.source is not None and self.source.format == "swc"
        return 3 if is_neuron or np.ptp(self._all_points()[:, 2]) else 2

    def fitted(self) -> Drawing:
        """A copy centred and scaled to 10 units, as `plan` does by default. Radii follow."""
        if self.positions is None:
            return self
        tree, points = self.tree, self._all_points()
        factor = FITTED_SIZE / 2 / (extent(points / 2) or FITTED_SIZE / 2)
        if (radii := tree.radii) is not None:
            tree = copy.copy(tree)
            tree.radii = frozen(radii * factor)
        positions, bends = np.split(fitted(points), [len(tree)])
        return self._copy_details_to(
            Drawing(tree, positions, bends=(self.bends.edges, bends)), factor
        )

    def subdivided(self) -> Drawing:
        """The same picture with straight edges: each bend becomes a vertex, after the others."""
        if not len(self.bends.edges):
            return self
        return self._copy_details_to(
            Drawing(subdivided(self.tree, self.bends.edges), self._all_points())
        )

    def save(self, path: FilePath, **options: Any) -> None:
        """Write a figure to a `path` in .svg or .html.

        The `options` are those of `Morph.save`. A .json or .graphml gets the drawing itself, and a
        .nwk the tree alone, as Newick.
        """
        path, drawing = as_path(path), without_bend_vertices(self)
        if is_picture_file(path, options):
            save_picture(self, path, options)
        elif path.suffix.lower() in NEWICK_SUFFIXES:
            write_newick(*_as_newick(drawing), path)
        else:
            write_node_link(_node_link(drawing), path)

    def _all_points(self) -> Floats:
        assert self.positions is not None
        return np.concatenate([self.positions, self.bends.points])

    def _copy_details_to(self, other: Drawing, factor: float = 1.0) -> Drawing:
        """Give `other` this drawing's notes, caption, layout, and scale times `factor`."""
        other.notes, other.caption = self.notes, self.caption
        other._scale_axis, other._layout = self._scale_axis, self._layout
        other._written_from = self._written_from
        other.scale = self.scale and self.scale * factor
        return other


def as_drawing(**argument: Drawing | Tree) -> Drawing:
    """Take the one argument, a drawing or a tree, as a drawing."""
    require_type(Drawing | Tree, **argument)
    (given,) = argument.values()
    drawing = given if isinstance(given, Drawing) else Drawing(given)
    if isinstance(drawing.tree, UnionGraph):
        raise InputError("This tree changes. Take one of its morph's drawings, with drawing_at.")
    return drawing


def without_bend_vertices(drawing: Drawing) -> Drawing:
    """The same picture with its bend vertices as `bends`: the reverse of `Drawing.subdivided`."""
    if not drawing.tree.bends.any():
        return drawing
    straight = drawing.subdivided()
    tree, kept, dropped, edges = contracted(straight.tree, straight.tree.bends)
    if (points := straight.positions) is None:
        return drawing._copy_details_to(Drawing(tree))
    return drawing._copy_details_to(Drawing(tree, points[kept], bends=(edges, points[dropped])))


def rooting_as_laid_out(drawing: Drawing) -> Rooting:
    """Root a drawing's tree with its layout's root and order of children, or else the file's."""
    tree, info = drawing.tree, drawing._layout
    if not info:
        key = drawing._written_from
        return Rooting(len(tree), tree.edges, tree.index(key)) if key else default_rooting(tree)
    rooting = Rooting(len(tree), tree.edges, info.root)
    for children in rooting.children:
        children.sort(key=info.ranks.__getitem__)
    return rooting


def fitted(points: Floats) -> Floats:
    """The points centred and scaled uniformly, so that their longest side is 10 units."""
    centred = points - box_centre(points)
    reach = np.abs(centred).max()
    if reach == 0:
        return centred
    centred = centred / reach  # first, as the extent of huge coordinates overflows
    return centred * (FITTED_SIZE / extent(centred))


def _checked_positions(tree: Tree, positions: ArrayLike) -> Floats:
    try:
        points = np.array(positions, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise DrawingError("Positions must be numbers, two or three for each vertex.") from None
    if points.shape not in ((len(tree), 2), (len(tree), 3)):
        raise DrawingError(
            f"A tree of {len(tree)} vertices needs positions of the shape ({len(tree)}, 2) "
            f"or ({len(tree)}, 3), not {points.shape}."
        )
    bad = np.flatnonzero(~np.isfinite(points).all(axis=1))
    if len(bad):
        raise DrawingError(
            f"A coordinate is NaN or infinite at {listed([quoted(tree.ids[v]) for v in bad])}. "
            "Give every vertex finite coordinates.",
            np.flatnonzero(np.isin(tree.edges, bad).any(axis=1)).tolist(),
        )
    return frozen(np.pad(points, ((0, 0), (0, 3 - points.shape[1]))))


def _checked_bends(tree: Tree, given: _GivenBends | None) -> Bends:
    try:
        given = given or {}
        if isinstance(given, Mapping):
            runs = {edge: np.array(points, dtype=float) for edge, points in given.items()}
            edges = np.repeat(list(runs), [len(run) for run in runs.values()])
            points = np.array([(*p, 0) if len(p) == 2 else p for run in runs.values() for p in run])
        else:
            edges, points = np.array(given[0]), np.array(given[1], dtype=float)
        if not len(edges):
            return Bends(frozen(np.zeros(0, dtype=int)), frozen(np.zeros((0, 3))))
        is_sound = edges.dtype.kind in "iu" and 0 <= edges.min() <= edges.max() < len(tree.edges)
        has_shape = points.shape in ((len(edges), 2), (len(edges), 3))
        if is_sound and has_shape and np.isfinite(points).all():
            order = np.argsort(edges, kind="stable")
            points = np.pad(points[order], ((0, 0), (0, 3 - points.shape[1])))
            return Bends(frozen(edges[order].astype(int)), frozen(points))
    except (TypeError, ValueError, LookupError):
        pass
    raise DrawingError(
        f"Bends must give, for edges with indices below {len(tree.edges)}, "
        "points of two or three finite numbers."
    )


def _node_link(drawing: Drawing) -> dict[str, Any]:
    """A drawing as the plain document of nodes and edges that is saved."""
    tree, positions, scale = drawing.tree, drawing.positions, drawing.scale
    bent, corners = drawing.bends
    nodes: list[dict[str, Any]] = [{"id": name} for name in tree.ids]
    ends = ((tree.ids[a], tree.ids[b]) for a, b in tree.edges.tolist())
    edges: list[dict[str, Any]] = [{"source": a, "target": b} for a, b in ends]
    for node, label in zip(nodes, tree.labels):
        node |= {"label": label} if label else {}
    if positions is not None:
        axes = "xyz" if positions[:, 2].any() or corners[:, 2].any() else "xy"
        for edge, corner in zip(bent.tolist(), corners[:, : len(axes)].tolist()):
            edges[edge].setdefault("bends", []).append(corner)
        for node, point in zip(nodes, positions.tolist()):
            node.update(zip(axes, point))
    lengths = path_lengths(tree) if scale else tree.lengths
    for items, key, values in ((nodes, "radius", tree.radii), (edges, "length", lengths)):
        for item, value in zip(items, () if values is None else values.tolist()):
            item |= {} if math.isnan(value) else {key: value}
    for node, color in zip(nodes, () if tree.colors is None else tree.colors.tolist()):
        node |= {} if math.isnan(sum(color)) else {"color": hex_color(color)}
    for node, role in zip(nodes, tree.roles):
        node["label_role"] = role
    for node, side in zip(nodes, () if tree.sides is None else tree.sides.tolist()):
        node |= {"side": "left" if side < 0 else "right"} if side else {}
    supports = tree.attributes.get("support", {}) if "support" in tree.branch_attributes else {}
    for node in nodes if supports else ():
        node |= {"support": supports[node["id"]]} if node["id"] in supports else {}
    facts: dict[str, Any] = {} if tree.root is None else {"root": tree.ids[tree.root]}
    facts |= {"anonymous": True} if tree.anonymous else {}
    facts |= {"tree_kind": tree.kind}
    facts |= {"rooted": True} if tree.rooted else {}
    facts |= {} if tree.sides is None else {"binary": True}
    facts |= {"length_scale": scale} if scale else {}
    facts |= {"bent": True} if len(bent) else {}
    return {"directed": False, "multigraph": False, "graph": facts, "nodes": nodes, "edges": edges}


def _as_newick(drawing: Drawing) -> tuple[list[list[int]], int, list[str], list[float]]:
    """A drawing's children, root, labels and lengths, with the root and the order of its layout."""
    rooting = rooting_as_laid_out(drawing)
    tree, labels = rerooted(drawing.tree, rooting.root), []
    supports = tree.attributes.get("support", {}) if "support" in tree.branch_attributes else {}
    for vertex, key in enumerate(tree.ids):
        name = tree.labels[vertex] if tree.roles[vertex] == "serial" else tree.names[vertex]
        support = supports.get(key, "") if rooting.children[vertex] else ""
        # A vertex has room for one label, so beside a name the support goes into a comment.
        comment = f"[&support={support}]" if name and newick_label(support) == support != "" else ""
        labels.append(newick_label(name or support, key) + comment)
    return rooting.children, rooting.root, labels, lengths_above(tree, rooting)


def hex_color(color: Iterable[float]) -> str:
    return "#" + bytes(round(255 * min(max(channel, 0), 1)) for channel in color).hex()
