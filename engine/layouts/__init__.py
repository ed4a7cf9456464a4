"""Layouts: drawings that are planar by construction."""

import random
from collections.abc import Callable

import numpy as np

from ..base.arguments import require_type, whole_number
from ..base.arrays import Floats, norms
from ..base.errors import require_choice
from ..model.drawing import Drawing, LayoutInfo, as_drawing, without_bend_vertices
from ..model.rooting import Rooting, centre
from ..model.tree import Tree, path_lengths
from ..model.tree_copies import rerooted
from .balloon import balloon
from .binary import binary
from .canonical import canonical
from .elbows import circular, cladogram, phylogram
from .hv import hv
from .matched import sort_like
from .radial import radial
from .rerooting import is_same_tree, keep_embedding, rooting_as_drawn
from .tidy import tidy
from .unrooted import unrooted

_SHAPE_ONLY: dict[str, Callable[[Rooting], Floats]] = {
    "radial": radial,
    "balloon": balloon,
    "hv": hv,
    "canonical": canonical,
}
WITH_ELBOWS = {"phylogram": phylogram, "cladogram": cladogram, "circular": circular}
LAYOUTS = ("tidy", *_SHAPE_ONLY, "unrooted", *WITH_ELBOWS, "binary")
ORDERS = ("given", "mirrored", "ladderized", "shuffled", "matched")
_HEADINGS = {"right": 1, "down": -1j, "left": -1, "up": 1j}
DIRECTIONS = tuple(_HEADINGS)
_DEFAULT_DIRECTIONS = {**dict.fromkeys(WITH_ELBOWS, "right"), "canonical": "up"}  # else "down"


def layout(
    tree: Tree | Drawing,
    name: str = "tidy",
    *,
    root: str | None = None,
    order: str = "given",
    seed: int = 0,
    direction: str | None = None,
    like: Drawing | None = None,
) -> Drawing:
    """Draw a `tree`, or a drawing's tree anew, at z = 0, centred and scaled to 10 units.

    `name` is one of `LAYOUTS`. `root` is an id; the default is the tree's root, or else its centre.
    Another root keeps the circular order of the edges at each vertex. `order` is that of each
    vertex's children, and `seed` picks the shuffle. `direction` turns the drawing so that it grows
    that way from its root. The order "matched" stays as near as it can to that of the drawing
    `like`, which may be of another tree. Without one, and for a binary tree, whose children keep
    their sides, it is the given order.

    >>> engine.layout(engine.read("primates.nwk"), "circular", order="ladderized").dims
    2
    """
    require_choice("layout", name, LAYOUTS)
    require_choice("order", order, ORDERS)
    require_type(str | None, direction=direction)
    require_choice("direction", direction or "down", DIRECTIONS)
    require_type(Drawing | None, like=like)
    given, seed = as_drawing(tree=tree), whole_number("seed", seed)
    tree, lengths = _tree_and_lengths(given)
    top = tree.root if root is None else tree.index(root)
    if len(tree) == 1:
        lone = Drawing(tree, np.zeros((1, 2)), given.notes, caption=given.caption)
        lone._layout = LayoutInfo(name, direction, np.zeros(1, dtype=int))
        return lone
    rooting = Rooting(len(tree), tree.edges, centre(len(tree), tree.edges) if top is None else top)
    is_matched = order == "matched" and tree.sides is None
    like = without_bend_vertices(like) if like and is_matched else None
    is_mirrored = order == "mirrored"
    if order in ("ladderized", "shuffled"):
        _ladderize_or_shuffle(rooting, order, seed)
    elif like and not is_same_tree(like.tree, tree):
        sort_like(tree, rooting, like)
    else:
        is_mirrored |= _order_as_drawn(rooting, like or Drawing(tree), name, root is not None)
    sense = -1 if is_mirrored and name not in WITH_ELBOWS else 1
    info = LayoutInfo(name, direction, sense * rooting.preorder_rank(), is_mirrored)
    drawing = _draw(tree, rooting, lengths, info).fitted()
    drawing.tree = tree  # whose radii are in its file's units
    drawing.notes = (*given.notes, *drawing.notes)
    drawing.caption, drawing._layout = given.caption, info
    return drawing


def _order_as_drawn(rooting: Rooting, like: Drawing, name: str, is_rerooted: bool) -> bool:
    """Order the children as `like` draws the same tree. Returns whether to mirror the layout."""
    is_clockwise, is_mirrored = name in WITH_ELBOWS, False
    before = rooting_as_drawn(like, is_clockwise)
    if is_rerooted and (info := like._layout):
        # Layouts with elbows list children clockwise, unless mirrored, and the others do not.
        was_mirrored = info.name in WITH_ELBOWS and info.is_mirrored
        is_mirrored = is_clockwise and was_mirrored
        if (info.name in WITH_ELBOWS and not was_mirrored) != (is_clockwise != is_mirrored):
            for children in before.children:
                children.reverse()
    keep_embedding(rooting, before)
    return is_mirrored


def _draw(tree: Tree, rooting: Rooting, lengths: Floats | None, info: LayoutInfo) -> Drawing:
    """Run the layout that the info names, and orient its points. The result is not fitted."""
    name, scale = info.name, None
    notes: list[str] = []
    if name in WITH_ELBOWS:
        return _draw_elbows(tree, rooting, lengths, info)
    if name == "unrooted":
        points, scale = unrooted(rooting, tree.lengths)
    elif name == "binary":
        points, notes = binary(rooting, rerooted(tree, rooting.root).sides)
    elif name == "tidy":
        points = tidy(rooting, tree.labels.count("") <= 1)
    else:
        points = _SHAPE_ONLY[name](rooting)
    drawing = Drawing(tree, _oriented(points, info), notes)
    drawing.scale = scale
    return drawing


def _draw_elbows(tree: Tree, rooting: Rooting, lengths: Floats | None, info: LayoutInfo) -> Drawing:
    points, bent, corners, scale, notes = WITH_ELBOWS[info.name](rooting, lengths)
    edges = np.argsort(rooting.lower_end)[bent - (bent > rooting.root)]
    senses = np.where(tree.edges[edges, 0] == bent, -1, 1)  # bends run from an edge's first end
    along = np.lexsort((np.arange(len(bent)) * senses, edges))
    bends = edges[along], _oriented(corners[along], info)
    drawing = Drawing(tree, _oriented(points, info), notes, bends=bends)
    drawing.scale = scale
    if info.name != "circular":
        drawing._scale_axis = np.append(_oriented(np.ones(1, complex), info), 0)
    return drawing


def _oriented(points: Floats, info: LayoutInfo) -> Floats:
    """Mirror and turn complex or (n, 2) points as the info says, giving (n, 2) points."""
    flip = np.array([-1 if info.is_mirrored else 1, 1])
    points = np.ascontiguousarray(points).view(float).reshape(-1, 2) * flip
    if not info.direction:
        return points
    default = _HEADINGS[_DEFAULT_DIRECTIONS.get(info.name, "down")]
    turn = _HEADINGS[info.direction] / complex(*flip * (np.real(default), np.imag(default)))
    return points @ np.array([[turn.real, turn.imag], [-turn.imag, turn.real]])


def _tree_and_lengths(drawing: Drawing) -> tuple[Tree, Floats | None]:
    """The tree without bends, and its branch lengths. In 3D, real lengths stand in for those."""
    bent = without_bend_vertices(drawing)
    if path_lengths(bent.tree) is not None or drawing.dims < 3:
        return bent.tree, path_lengths(bent.tree)
    straight = bent.subdivided()
    assert straight.positions is not None
    lengths = norms(np.diff(straight.positions[straight.tree.edges], axis=1)[:, 0])
    pieces = np.bincount(bent.bends.edges, minlength=len(bent.tree.edges)) + 1
    return bent.tree, np.bincount(np.repeat(np.arange(len(pieces)), pieces), lengths)


def _ladderize_or_shuffle(rooting: Rooting, order: str, seed: int) -> None:
    generator = random.Random(seed)
    sizes = rooting.size.tolist()
    keys = sizes if order == "ladderized" else [generator.random() for _ in sizes]
    for children in rooting.children:
        children.sort(key=keys.__getitem__)
