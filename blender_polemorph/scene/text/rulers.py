"""A scale bar under each drawing that is to scale, for as long as the morph rests on it."""

from __future__ import annotations

import math
from itertools import groupby
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ... import engine
from ..blocks.meshes import new_mesh
from ..look.materials import ink
from ..look.palette import Theme, srgb
from ..morph.keyframes import add_shape_keys, show_between
from ..morph.parts import add_part
from ..morph.record import Record
from ..morph.renewal import SLOT
from ..morph.timing import Timing
from .glyphs import typeset

_GROWING = 8  # frames
_LONGEST, _TEXT, _LINE = 0.2, 0.024, 0.002  # shares of the drawing's extent


def add_rulers(obj: Any, morph: engine.Morph, record: Record, theme: Theme) -> None:
    """Drawings in a row that share their scale share a bar, which then stays between them."""
    timing, reaches = record.timing, dict(zip(morph.stops, record.reaches))
    for scale, run in groupby(morph.stops, lambda stop: float(f"{morph.scales.get(stop, 0):.6g}")):
        stops = list(run)
        if not scale:
            continue
        drawn = [
            np.reshape(own, (-1, 3)) for k in stops for own in (morph.at(k), reaches.get(k, ()))
        ]
        points, triangles = _bar(np.concatenate(drawn), scale)
        part = add_part(obj, "Scale Bar", new_mesh("Scale Bar", points, faces=triangles), "ruler")
        part[SLOT] = f"ruler {morph.stops.index(stops[0])}" + " to the end" * (
            stops[-1] == morph.steps
        )
        ink(part, srgb(theme.ink)[0])
        first, last = timing.arrivals[stops[0]], timing.departures[stops[-1]]
        gone = np.broadcast_to(points[0], points.shape)
        shapes, arrivals, departures = [points], [first], [last]
        if stops[0]:
            first -= _GROWING
            shapes, arrivals, departures = [gone, *shapes], [first, *arrivals], [first, *departures]
        if stops[-1] < morph.steps:
            last += _GROWING
            shapes, arrivals, departures = [*shapes, gone], [*arrivals, last], [*departures, last]
        part.data.vertices.foreach_set("co", shapes[0].ravel())
        add_shape_keys(
            part, np.array(shapes), ["Shown", "Gone"], Timing(arrivals, departures), True
        )
        show_between(part, first if stops[0] else None, last if stops[-1] < morph.steps else None)


def _bar(drawing: NDArray[Any], scale: float) -> tuple[NDArray[Any], NDArray[Any]]:
    """A line of a round length with a tick at each end, and that number after it."""
    size = float(np.ptp(drawing, axis=0).max())
    decade = 10 ** math.floor(math.log10(_LONGEST * size / scale))
    amount = decade * max(n for n in (1, 2, 5) if n == 1 or n * decade * scale <= _LONGEST * size)
    length, line, text = amount * scale, _LINE * size, _TEXT * size
    boxes = [(0, length, line / 2), (0, line, 3 * line), (length - line, length, 3 * line)]
    corners = [
        p for left, right, y in boxes for p in ((left, -y), (right, -y), (right, y), (left, y))
    ]
    quads = (4 * np.arange(3)[:, None, None] + [(0, 1, 2), (0, 2, 3)]).reshape(-1, 3)
    (number,) = typeset([f"{amount:,.12g}"])
    flat = np.concatenate([corners, text * number.points + (length + text / 2, -0.35 * text)])
    origin = drawing.min(axis=0) - (0, 1.2 * text, 0)
    points = (origin + np.pad(flat, ((0, 0), (0, 1)))).astype(np.float32)
    return points, np.concatenate([quads, number.triangles + len(corners)])
