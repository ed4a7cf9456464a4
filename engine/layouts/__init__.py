"""Layouts: drawings that are planar by construction."""

import random
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from ..base.arguments import require_type, whole_number
from ..base.arrays import Floats, norms
from ..base.errors import require_choice
from ..model.canvas import Canvas
from ..model.drawing import Drawing, LayoutInfo, as_drawing, without_bend_vertices
from ..model.rooting import Rooting, centre
from ..model.tree import Tree, path_lengths
from .chart import leaves_first
from .filling import IN_ROWS, filling, is_in_rows
from .matched import sort_like
from .rerooting import is_same_tree, keep_embedding, rooting_as_drawn
from .running import (
    HEADINGS,
    OF_PHYLOGENIES,
    SHAPE_ONLY,
    WITH_ELBOWS,
    charts_anew,
    charts_of,
    drawn,
)

MIRRORED_AS_DRAWN = (*WITH_ELBOWS, "chart")  # for any other, a mirror image is the reverse order
OF_HIERARCHIES = ("chart", "indented")  # which are read like a text, whatever came before
LAYOUTS = ("tidy", *SHAPE_ONLY, "unrooted", *OF_PHYLOGENIES, "binary", "chart", "indented")
ORDERS = ("given", "mirrored", "ladderized", "shuffled", "matched")
DIRECTIONS = tuple(HEADINGS)


def layout(
    tree: Tree | Drawing,
    name: str = "tidy",
    *,
    root: str | None = None,
    order: str = "given",
    seed: int = 0,
    direction: str | None = None,
    like: Drawing | None = None,
    canvas: Canvas | None = None,
) -> Drawing:
    """Draw a `tree`, or a drawing's tree anew, at z = 0, centred and scaled to 10 units.

    `name` is one of `LAYOUTS`. `root` is an id; the default is the tree's root, or else its centre.
    Another root keeps the circular order of the edges at each vertex. `order` is that of each
    vertex's children, and `seed` picks the shuffle. `direction` turns the drawing so that it grows
    that way from its root. The order "matched" stays as near as it can to that of the drawing
    `like`, which may be of another tree. Without one, and for a binary tree, whose children keep
    their sides, it is the given order. A chart, and a layout in rows, fills the `canvas` together
    with its names. The default is a frame of 16:9.

    >>> engine.layout(engine.read("primates.nwk"), "circular", order="ladderized").dims
    2
    """
    require_choice("layout", name, LAYOUTS)
    require_choice("order", order, ORDERS)
    require_type(str | None, direction=direction)
    require_choice("direction", direction or "down", DIRECTIONS)
    require_type(Drawing | None, like=like)
    require_type(Canvas | None, canvas=canvas)
    canvas = canvas or Canvas()
    given, seed = as_drawing(tree=tree), whole_number("seed", seed)
    tree, lengths = _tree_and_lengths(given)
    top = tree.root if root is None else tree.index(root)
    if len(tree) == 1:
        lone = Drawing(tree, np.zeros((1, 2)), given.notes, caption=given.caption)
        lone._layout = LayoutInfo(name, direction, np.zeros(1, dtype=int), canvas=canvas)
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
    if name == "chart":
        leaves_first(rooting)
    sense = -1 if is_mirrored and name not in MIRRORED_AS_DRAWN else 1
    info = LayoutInfo(name, direction, sense * rooting.preorder_rank(), is_mirrored, canvas=canvas)
    if name == "chart":
        (drawing,) = charts_of([tree], [rooting], [info])
    else:
        drawing = drawn(tree, rooting, lengths, info).fitted()
    drawing.tree = tree  # whose radii are in its file's units
    drawing.notes = (*given.notes, *drawing.notes)
    drawing.caption, drawing._layout = given.caption, drawing._layout or info
    return filling([drawing], canvas)[0] if is_in_rows(drawing) else drawing


def on_canvas(drawings: Sequence[Drawing], canvas: Canvas) -> list[Drawing]:
    """Shape layouts for a canvas, and those of one kind alike, so that only what differs moves.

    A chart to which a talk has added triangles stays as it is.
    """
    done, kinds = list(drawings), defaultdict(list)
    for index, drawing in enumerate(drawings):
        if (info := drawing._layout) and len(drawing.tree) > 1:
            kinds[info.name, info.direction].append(index)
    for (name, _), indices in kinds.items():
        group = [drawings[index] for index in indices]
        if name in IN_ROWS:
            group = filling(group, canvas)
        elif name == "chart" and all(map(_is_as_laid_out, group)):
            group = charts_anew(group, canvas)
        for index, drawing in zip(indices, group):
            done[index] = drawing
    return done


def _is_as_laid_out(drawing: Drawing) -> bool:
    return bool(drawing._layout and len(drawing.tree) == len(drawing._layout.ranks))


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
