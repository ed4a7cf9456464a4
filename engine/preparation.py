"""Two drawings made ready for a planner: matched, on the stage, in float32, free of crossings."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .arrays import Floats
from .drawing import Drawing, fitted
from .errors import DrawingError, counted, listed
from .layouts import layout
from .matching import match
from .verifier.keyframes import check, contacts
from .verifier.report import describe_contact

_MOST_COUNTED = 1000


class Pair(NamedTuple):
    """Positions in the start's order. They are float64, but each number is a float32."""

    start: Floats
    end: Floats
    clearances: tuple[float, float]
    notes: tuple[str, ...]


def prepare(start: Drawing, end: Drawing | None, root: str | None, fit: bool) -> Pair:
    end = end or Drawing(start.tree)
    counterpart = match(start.tree, end.tree)
    notes = tuple(dict.fromkeys(start.notes + end.notes))
    first, first_room = _checked(
        start if start.dims else layout(start.tree, "tidy", root=root), "start", fit
    )
    last, last_room = _checked(
        end if end.dims else layout(end.tree, "radial", root=root), "end", fit
    )
    return Pair(first, last[counterpart], (first_room, last_room), notes)


def _checked(drawing: Drawing, side: str, fit: bool) -> tuple[Floats, float]:
    assert drawing.positions is not None
    edges = drawing.tree.edges
    points = (fitted(drawing.positions) if fit else drawing.positions).astype(np.float32)
    report = check(edges, points[None], measure=True)
    if not report.crossing_free:
        pairs = [pair[1:] for pair in contacts(edges, points[None], _MOST_COUNTED)]
        named = listed([describe_contact(drawing.tree, *pair) for pair in pairs], 3)
        raise DrawingError(
            f"The {side} drawing has {counted(len(pairs), 'crossing')}: {named}. "
            "Move those vertices apart, or use a layout.",
            np.unique(pairs).tolist(),
        )
    return points.astype(float), report.clearance
