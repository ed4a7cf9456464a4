"""Two drawings made ready for a planner: matched, on the stage, in float32, free of crossings."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .arrays import Floats
from .drawing import Drawing, fitted
from .layouts import layout
from .matching import match
from .mending import mended
from .progress import advance


class Pair(NamedTuple):
    """Positions in the start's order. They are float64, but each number is a float32."""

    start: Floats
    end: Floats
    clearances: tuple[float, float]
    notes: tuple[str, ...]


def prepare(start: Drawing, end: Drawing | None, root: str | None, fit: bool, repair: bool) -> Pair:
    end = end or Drawing(start.tree)
    counterpart = match(start.tree, end.tree)
    first, last = start.positions, end.positions
    if last is not None:
        last = last[counterpart]
    if first is None:
        first = _other_than(last, start, root, ("tidy", "radial"))
    if last is None:
        end_root = root and end.tree.ids[counterpart[start.tree.index(root)]]
        # A 3D drawing is best read as layers. A flat one most likely has them already.
        choices = ("tidy", "radial") if start.dims == 3 else ("radial", "tidy")
        last = _other_than(first[np.argsort(counterpart)], end, end_root, choices)[counterpart]

    results = []
    for index, (points, name) in enumerate(((first, "start drawing"), (last, "end drawing"))):
        advance("Checking the drawings", index / 2)
        results.append(mended(start.tree, fitted(points) if fit else points, name, repair))
    a, b = results
    notes = dict.fromkeys([*start.notes, *end.notes, *a.notes, *b.notes])
    return Pair(a.points, b.points, (a.clearance, b.clearance), tuple(notes))


def _other_than(
    points: Floats | None, drawing: Drawing, root: str | None, names: tuple[str, str]
) -> Floats:
    """The first of these layouts, unless the other drawing is that already."""
    laid_out = layout(drawing.tree, names[0], root=root).positions
    assert laid_out is not None
    if points is not None and np.allclose(laid_out, fitted(points), atol=1e-4):
        return _other_than(None, drawing, root, names[::-1])
    return laid_out
