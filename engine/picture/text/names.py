"""Which vertices have a name worth showing, in order of importance."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...base.arrays import Ints
from ...base.wording import in_lines
from ...model.canvas import MOST_NAMES
from ..bends import subtree_sizes
from ..data.columns import column_at_stops
from ..mesh import MorphMesh, StopDrawing, charts_in, is_series, stops_in
from ..style import Style

MOST_LABELS = 300  # unless more are asked for


class Named(NamedTuple):
    """The `texts` of the vertices that may get a label, of the `total` that have a name."""

    texts: dict[int, str]
    total: int


def names_at_stops(mesh: MorphMesh, style: Style) -> list[Named]:
    """Give each drawing's names, as the user wrote them."""
    drawings, names = mesh.drawings, list[Named]()
    others = column_at_stops(drawings, style.label_by, "label_by") if style.label_by else None
    has_chart = any(charts_in(mesh))
    with_keys = is_series(mesh) or has_chart or style.nodes in ("discs", "boxes")
    most = min(max(style.labels or 0, MOST_LABELS), MOST_NAMES)
    for number, drawing in enumerate(drawings):
        if style.labels is not None and style.labels <= 0:
            names.append(Named({}, 0))
        elif number and drawing.tree is drawings[number - 1].tree:
            names.append(names[-1])
        else:
            instead = others[number] if others else None
            names.append(_names_in(drawing, with_keys, stress_of(mesh, number), instead, most))
    return names


def stress_of(mesh: MorphMesh, number: int) -> Ints:
    """Rank a drawing's vertices: 2 for a triangle's label, 1 for what is highlighted, else 0."""
    vertices = mesh.drawings[number].vertices
    ranks = 1 * np.isin(vertices, stops_in(mesh)[number].view.highlighted or ())
    ranks[mesh.triangles_at(number)[:, 2]] = 2
    return ranks


def _names_in(
    drawing: StopDrawing, with_keys: bool, stressed: Ints, instead: Sequence[str] | None, most: int
) -> Named:
    """Take the `stressed` vertices first, then large clades, then scattered tips.

    A key that is only an id means nothing to a viewer, unless it is how they can tell what changes.
    A named vertex that has a text in `instead` shows that.
    """
    tree, sizes = drawing.tree, subtree_sizes(drawing.tree, drawing.paths)
    # By the morph's vertices, so that the same tips are named from one stop to the next.
    lots = np.random.default_rng(0).random(drawing.vertices.max() + 1)[drawing.vertices]
    texts, count = dict[int, str](), 0
    for vertex in np.lexsort((lots, -sizes, -stressed)).tolist():
        if not (name := tree.names[vertex]):
            continue
        other = instead[vertex] if instead else ""
        if tree.roles[vertex] == "key" and not (tree.labels[vertex] or with_keys or other):
            continue
        if len(texts) == most:
            count += 1
        elif in_lines(other or name):
            texts[vertex], count = other or name, count + 1
    return Named(texts, count)
