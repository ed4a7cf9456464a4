"""Drawings made ready for a planner: matched, on the stage, in float32, free of crossings."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats, Ints, extent
from ..base.errors import CertificationError
from ..base.limits import CROWDED, MOST_CROWDED_VERTICES
from ..base.progress import advance
from ..layouts import layout
from ..model.drawing import Drawing, fitted
from .matching import match
from .mending import Mended, mended


class Pair(NamedTuple):
    """Positions in the first drawing's order. They are float64, but each number is a float32."""

    start: Floats
    end: Floats
    clearances: tuple[float, float]


def prepare(
    drawings: Sequence[Drawing], root: str | None, fit: bool, repair: bool, must_verify: bool
) -> tuple[list[Pair], list[str]]:
    """Each drawing paired with the next, and notes for the user."""
    tree = drawings[0].tree
    orders = [match(tree, drawing.tree) for drawing in drawings]
    top = None if root is None else tree.index(root)
    given = [
        None if d.positions is None else d.positions[order] for d, order in zip(drawings, orders)
    ]
    names = ["start drawing", *(f"drawing {n}" for n in range(2, len(drawings))), "end drawing"]
    results = []
    for index, (drawing, order, name) in enumerate(zip(drawings, orders, names)):
        advance("Checking the drawings", index / len(drawings))
        points = given[index]
        if points is None:
            # A 3D drawing is best read as layers. A flat one most likely has them already.
            is_flat = index and drawings[index - 1].dims < 3
            choices = ("radial", "tidy") if is_flat else ("tidy", "radial")
            points = given[index] = _layout_unlike(
                given[abs(index - 1)], drawing, order, top, choices
            )
        results.append(mended(tree, fitted(points) if fit else points, name, repair))
        if must_verify:
            _refuse_if_hopeless(results[-1], name)
    notes = [note for d in drawings for note in d.notes] + [
        note for r in results for note in r.notes
    ]
    pairs = [Pair(a.points, b.points, (a.clearance, b.clearance)) for a, b in pairwise(results)]
    return pairs, list(dict.fromkeys(notes))


def check_drawing(drawing: Drawing) -> None:
    """Raise what `plan` would raise about this drawing alone, with the edges at fault."""
    if drawing.positions is not None:
        mended(drawing.tree, fitted(drawing.positions), "drawing", repair=False)


def _refuse_if_hopeless(drawing: Mended, name: str) -> None:
    count, size = len(drawing.points), extent(drawing.points)
    if count > MOST_CROWDED_VERTICES and drawing.clearance < CROWDED * size:
        raise CertificationError(
            f"No morph was certified: the {name} has {count:,} vertices and gaps of "
            f"{drawing.clearance / size:.0e} of its extent, which is past what float32 reliably "
            "holds. Use a part of the tree, or plan with --no-verify and try 'polemorph verify'."
        )


def _layout_unlike(
    neighbour: Floats | None, drawing: Drawing, order: Ints, top: int | None, names: tuple[str, str]
) -> Floats:
    """The first of these layouts, unless the neighbouring drawing is that already."""
    root = None if top is None else drawing.tree.ids[order[top]]
    points = layout(drawing.tree, names[0], root=root).positions
    assert points is not None
    if neighbour is not None and np.allclose(points[order], fitted(neighbour), atol=1e-4):
        return _layout_unlike(None, drawing, order, top, names[::-1])
    return points[order]
