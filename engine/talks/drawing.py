"""The drawing of a state of a talk: its zoomed clade, with triangles for what is collapsed."""

import math
from typing import NamedTuple

import numpy as np

from ..base.arrays import norms, units
from ..base.errors import counted
from ..layouts import MIRRORED_AS_DRAWN, OF_HIERARCHIES, layout
from ..layouts.running import WITH_ELBOWS
from ..model.drawing import Drawing
from ..model.stop import Stop, View
from ..model.tree import Tree, default_rooting
from .draft import Draft
from .states import State

_HEIGHT = 0.006  # of all tips' rows: how much half a triangle grows as its clade doubles
_Triangle = tuple[str, str, str, str]  # the ids of its apex, a corner, its label and another corner


class Shown(NamedTuple):
    """A state's drawing, and its stop, which numbers the vertices as that drawing does."""

    drawing: Drawing
    stop: Stop


def shown(state: State) -> Shown:
    """Draw a state. A triangle is a vertex with three tips, and the middle one has the label."""
    draft = Draft(state.tree)
    highlighted = _highlighted(state, draft)
    if given := state.drawing:
        drawing = given._copy_details_to(Drawing(given.tree, given.positions, bends=given.bends))
        drawing.notes = ()
        return Shown(drawing, _stop(state, given.tree, given.tree, highlighted, {}))
    is_mirrored = state.is_mirrored and state.layout in MIRRORED_AS_DRAWN
    is_hierarchy = state.layout in OF_HIERARCHIES
    is_clockwise = state.layout in WITH_ELBOWS and not is_mirrored
    is_reversed = is_clockwise != state.is_clockwise and not is_hierarchy
    whole = state.tree
    if is_reversed:
        for children in draft.children:
            children.reverse()
        whole = draft.tree()
    top = draft.ids.index(state.zoom) if state.zoom else draft.root
    apexes, counts = _outermost_collapsed(state, draft, top), draft.tip_counts()
    rooms = _rooms(state, draft, apexes, counts, counts[top])
    corners, folded = [], []
    for apex in apexes:
        tips = draft.tips(apex)[:: -1 if is_reversed else 1]
        folded.append(tuple(draft.names[tip] for tip in tips if draft.names[tip]))
        is_highlighted = highlighted and any(draft.ids[tip] in highlighted for tip in tips)
        corners.append([apex, *_fold(state, draft, apex, counts[apex], is_reversed)])
        if highlighted is not None:
            ids = frozenset(draft.ids[vertex] for vertex in corners[-1][1:])
            highlighted = highlighted | ids if is_highlighted else highlighted - ids
    tree = draft.tree(top)
    triangles = [(draft.ids[a], draft.ids[b], draft.ids[c], draft.ids[d]) for a, b, c, d in corners]
    has_entries = is_hierarchy and top not in apexes
    for row, room in zip(corners, rooms):
        if has_entries:  # the label's vertex takes the place of the whole clade
            siblings = draft.children[draft.parents[row[0]]]
            siblings[siblings.index(row[0])], draft.parents[row[2]] = row[2], draft.parents[row[0]]
        else:
            _widen(draft, row, *room)
    laid_out, order = draft.tree(top) if corners else tree, "mirrored" if is_mirrored else "given"
    drawing = layout(
        laid_out, state.layout, order=order, direction=state.direction, canvas=state.canvas
    )
    if triangles and has_entries:
        drawing = _with_small_triangles(drawing, tree, triangles)
    elif triangles:
        drawing = _with_triangles(
            drawing, tree, triangles, state.layout in WITH_ELBOWS and not is_hierarchy
        )
    return Shown(drawing, _stop(state, whole, tree, highlighted, dict(zip(triangles, folded))))


def _stop(
    state: State,
    whole: Tree,
    drawn: Tree,
    highlighted: frozenset[str] | None,
    folded: dict[_Triangle, tuple[str, ...]],
) -> Stop:
    """Make a state's stop from the ids of what is highlighted, and of the triangles' vertices."""
    number = {key: vertex for vertex, key in enumerate(drawn.ids)}
    # A triangle's corners have the ids of its outer tips, which then glide there as it folds.
    corners = {key for triangle in folded for key in triangle[1:]}
    vertices = np.array([-1 if key in corners else number.get(key, -1) for key in whole.ids])
    view = View(
        step=str(state.step),
        action=state.step.action,
        seconds=state.seconds,
        color_by=state.color_by,
        highlight_color=state.highlight_color,
        triangles={ids[2]: tuple(number[key] for key in ids) for ids in folded},
        folded={ids[2]: names for ids, names in folded.items()},
    )
    if highlighted is not None:
        view = view._replace(highlighted=tuple(number[key] for key in highlighted & number.keys()))
    return Stop(
        0,
        whole,
        vertices,
        caption=state.caption,
        view=view,
        layout="" if state.drawing else state.layout,
    )


def _rooms(
    state: State, draft: Draft, apexes: list[int], counts: list[int], tips: int
) -> list[tuple[int, int]]:
    """Tell how many spare rows each triangle needs on each side, and how many levels."""
    rows, ones = tips - sum(counts[apex] for apex in apexes), [1.0] * len(counts)
    # Where branch lengths do not set a triangle's depth, it needs as many levels as its clade.
    has_no_scale = state.layout == "cladogram" or state.tree.lengths is None
    has_levels = state.layout in WITH_ELBOWS and has_no_scale
    return [
        (
            int(rows * _HEIGHT * (3 + math.log2(counts[apex]))),
            int(_depth(draft, apex, ones)) if has_levels else 1,
        )
        for apex in apexes
    ]


def _highlighted(state: State, draft: Draft) -> frozenset[str] | None:
    """Find what is highlighted in a tree that may have been edited since."""
    if state.highlighted is None:
        return None
    found: set[int] = set()
    for vertex in draft.below(draft.root)[::-1]:
        children = draft.children[vertex]
        may_be = draft.ids[vertex] in state.highlighted or (children and not draft.names[vertex])
        if may_be and found.issuperset(children):
            found.add(vertex)
    return frozenset(draft.ids[vertex] for vertex in found)


def _outermost_collapsed(state: State, draft: Draft, top: int) -> list[int]:
    """List the collapsed clades that show below `top`. One that is zoomed in on is open."""
    apexes, waiting = [], [top]
    for vertex in waiting:
        if draft.ids[vertex] in state.collapsed and draft.ids[vertex] != state.zoom:
            apexes.append(vertex)
        else:
            waiting += draft.children[vertex]
    return apexes


def _fold(state: State, draft: Draft, apex: int, count: int, is_reversed: bool) -> list[int]:
    """Replace a clade by two corners and a labelled tip between them, as deep as the clade."""
    title, ids = state.collapsed[draft.ids[apex]]
    depth = math.nan if state.tree.lengths is None else _depth(draft, apex, draft.lengths)
    corners = [vertex for vertex in draft.below(apex) if draft.ids[vertex] in ids]
    ids = ids[::-1] if is_reversed else ids
    first, last = corners or [draft.add(key, apex, depth) for key in ids]
    middle = draft.add(f"#label of {draft.ids[apex]}", apex, depth)
    draft.children[apex], draft.names[apex] = [first, middle, last], ""
    for vertex in (first, last):
        draft.parents[vertex], draft.lengths[vertex], draft.branches[vertex] = apex, depth, -1
        draft.names[vertex], draft.sides[vertex] = "", 0
    draft.names[middle] = f"{title} ({counted(count, 'tip')})".strip()
    return [first, middle, last]


def _depth(draft: Draft, top: int, lengths: list[float]) -> float:
    """Measure the longest way down a clade. A missing length counts as 0."""
    depths = {top: 0.0}
    for vertex in draft.below(top)[1:]:
        depths[vertex] = depths[draft.parents[vertex]] + max(0, lengths[vertex])
    return max(depths.values())


def _widen(draft: Draft, triangle: list[int], rows: int, levels: int) -> None:
    """Add vertices that only take room in the layout: tips on each side, and levels."""
    apex, first, middle, last = triangle
    length, key = draft.lengths[middle], draft.ids[middle]
    spare = [draft.add(f"{key} {number}", apex, length) for number in range(2 * rows)]
    lowest = apex
    for level in range(1, levels):
        lowest = draft.add(f"{key} level {level}", lowest, length / levels)
    if levels > 1:
        draft.children[lowest], draft.parents[middle] = [middle], lowest
        middle = draft.children[apex][-1]
        draft.lengths[triangle[2]] = length / levels
    draft.children[apex] = [first, *spare[:rows], middle, *spare[rows:], last]


def _with_triangles(
    widened: Drawing, tree: Tree, triangles: list[_Triangle], has_elbows: bool
) -> Drawing:
    """Draw `tree` as in a drawing with spare vertices, with straight sides for the triangles."""
    old, new = ({key: n for n, key in enumerate(t.ids)} for t in (widened.tree, tree))
    points = np.asarray(widened.positions)[[old[key] for key in tree.ids]]
    for triangle in triangles if has_elbows else ():
        # The base is put square to the middle line. So even in a circle the sides lead outward,
        # within the clade's own rows, and cannot meet the bar that the clade hangs from.
        apex, first, middle, last = (new[key] for key in triangle)
        across = np.cross(points[middle] - points[apex], (0, 0, 1))
        across /= np.linalg.norm(across)
        for corner in (first, last):
            points[corner] = points[middle] + (points[corner] - points[middle]) @ across * across
    straight = {key for triangle in triangles for key in triangle[1:]}
    edges = np.array(
        [-1 if key in straight else new.get(key, 0) - 1 for key in widened.tree.ids[1:]]
    )
    edges = edges[widened.bends.edges]
    bends = edges[edges >= 0], widened.bends.points[edges >= 0]
    return widened._copy_details_to(Drawing(tree, points, bends=bends))


def _with_small_triangles(entries: Drawing, tree: Tree, triangles: list[_Triangle]) -> Drawing:
    """Draw `tree` as in a drawing with a leaf for each triangle, on the last piece of its edge."""
    leaf_of = {key: triangle[2] for triangle in triangles for key in triangle}
    old, new = ({key: n for n, key in enumerate(t.ids)} for t in (entries.tree, tree))
    given = np.asarray(entries.positions)
    points = given[[old[leaf_of.get(key, key)] for key in tree.ids]]
    straight = entries.subdivided()
    around, parents = np.asarray(straight.positions), default_rooting(straight.tree).parent
    for triangle in triangles:
        leaf, (apex, first, _, last) = old[triangle[2]], (new[key] for key in triangle)
        back = around[parents[leaf]] - given[leaf]
        gaps = np.abs(np.delete(given, leaf, axis=0) - given[leaf])
        half = 0.35 * gaps[:, 1][gaps[:, 1] > 0].min(initial=norms(back))
        across = half * np.cross(units(back), (0, 0, 1))
        points[apex] += 0.9 * back
        points[first] -= across
        points[last] += across
    apex_of = {middle: apex for apex, _, middle, _ in triangles}
    edges = np.array([new[apex_of.get(key, key)] - 1 for key in entries.tree.ids[1:]])
    bends = edges[entries.bends.edges], entries.bends.points
    return entries._copy_details_to(Drawing(tree, points, bends=bends))
