"""The clades that a style names: to highlight them, or to draw a bar beside them."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ...base.arrays import Bools, Floats
from ...base.errors import InputError
from ...base.wording import in_lines
from ...comparison.shared import plain_names
from ...formats.assembly.values import as_color
from ...formats.tables.data_sheet import texts_in
from ...talks.draft import Draft
from ...talks.names import Names
from ..bends import vertices_below_bends
from ..mesh import MorphMesh, StopDrawing, for_each_tree
from ..style import Style


class Highlight(NamedTuple):
    """What is highlighted in each drawing, and the `color` for that if one was asked for."""

    marks: list[Bools]
    color: Floats | None


class Clade(NamedTuple):
    """A bar's `text`, and the `tips` that it stands beside in each drawing.

    `tops` has the vertex there whose name the bar makes needless, or -1.
    """

    text: str
    tips: list[Bools]
    tops: list[int]


def highlights_of(drawings: Sequence[StopDrawing], style: Style) -> list[Highlight]:
    found = []
    for asked in filter(None, style.highlights):
        tops, wanted = _tops(drawings, asked, style, "highlight", "Cannot highlight")
        if wanted and not as_color(wanted):
            raise InputError(
                f"Cannot highlight {asked!r}: {wanted!r} is no colour. Write a name such as "
                "orange, or a code such as #e69f00.",
                options=["highlight"],
            )
        marks = [_below(drawing, top) for drawing, top in zip(drawings, tops)]
        found.append(Highlight(marks, np.array(as_color(wanted)) if wanted else None))
    return found


def clades_of(mesh: MorphMesh, style: Style) -> list[Clade]:
    """Find the clades for bars. Each keeps its tips, wherever a later step or tree puts them."""
    clades = []
    names = for_each_tree(mesh.drawings, lambda d: plain_names(d.tree)) if style.clades else []
    for asked in style.clades:
        tops, text = _tops(mesh.drawings, asked, style, "clades", "Cannot draw a bar for")
        members, judged, tips, named_tops = set[str](), set[str](), [], []
        for row, (drawing, top) in enumerate(zip(mesh.drawings, tops)):
            # A tip without a name is known by its vertex.
            keys = [name or f"#{v}" for name, v in zip(names[row], drawing.vertices.tolist())]
            stands_for = {v: {keys[v]} for v in np.flatnonzero(drawing.paths.size == 1).tolist()}
            stands_for |= mesh.folded_tips(row)
            is_below = _below(drawing, top)
            for tip, hidden in stands_for.items() if top >= 0 else ():
                members |= hidden - judged if is_below[tip] else set()
                judged |= hidden
            marked = [tip for tip, hidden in stands_for.items() if hidden and hidden <= members]
            tips.append(np.isin(np.arange(len(keys)), marked))
            named_tops.append(top if top >= 0 and drawing.paths.size[top] > 1 else -1)
            text = text or (_shown_name(drawing, top, style) if top >= 0 else "")
        clades.append(Clade(in_lines(text), tips, named_tops))
    return clades


def _tops(
    drawings: Sequence[StopDrawing], asked: str, style: Style, option: str, complaint: str
) -> tuple[list[int], str]:
    """Find the vertex of NAMES or NAMES=MORE in each drawing, or -1, and give the MORE too."""
    cuts = [len(asked), *(at for at, mark in enumerate(asked) if mark == "=")]
    for cut in cuts:
        errors: list[InputError] = []

        def top_in(drawing: StopDrawing, cut: int = cut, errors: list[InputError] = errors) -> int:
            try:
                return _top(drawing, asked[:cut].strip(), style)
            except InputError as error:
                errors.append(error)
                return -1

        if max(tops := for_each_tree(drawings, top_in)) >= 0:
            return tops, asked[cut + 1 :].strip()
        if cut in cuts[:2]:
            first_error = errors[0]
    raise InputError(f"{complaint} {asked!r}. {first_error}", options=[option])


def _top(drawing: StopDrawing, names: str, style: Style) -> int:
    """Find a vertex as `Tree.index` does, or else as a step does, or by the label that shows."""
    tree = drawing.tree
    try:
        return tree.index(names)
    except InputError:
        labels = zip(tree.ids, texts_in(tree, style.label_by) or ()) if style.label_by else ()
        with suppress(InputError):
            return Names(Draft(tree), dict(labels), ()).clade(names)
        raise


def _below(drawing: StopDrawing, top: int) -> Bools:
    """Mark a vertex's subtree, with the bends above it. The vertex -1 has none."""
    rank, size = drawing.paths.rank, drawing.paths.size[top] * (top >= 0)
    is_below = (rank[top] <= rank) & (rank < rank[top] + size)
    return is_below[vertices_below_bends(drawing.tree, drawing.paths)]


def _shown_name(drawing: StopDrawing, vertex: int, style: Style) -> str:
    labels = texts_in(drawing.tree, style.label_by) if style.label_by else None
    return (labels[vertex] if labels else "") or drawing.tree.names[vertex]
