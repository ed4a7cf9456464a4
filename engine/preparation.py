"""A drawing made ready for a planner: on the stage, in float32, and free of crossings."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .arrays import Floats
from .drawing import Drawing, fitted
from .errors import DrawingError, counted, listed
from .verifier.keyframes import check, contacts
from .verifier.report import describe_contact

_MOST_COUNTED = 1000


class Prepared(NamedTuple):
    points: Floats  # float64, but each number is a float32
    room: float  # the clearance


def prepare(drawing: Drawing, side: str, fit: bool) -> Prepared:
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
    return Prepared(points.astype(float), report.clearance)
