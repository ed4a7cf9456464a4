"""A scale bar under each drawing that is to scale, for as long as the morph rests on it."""

import math
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats
from ...model.morph import Morph
from ..timing import Timing

_GROWING = 8  # frames
_LONGEST, _TEXT, _LINE = 0.2, 0.024, 0.002  # shares of the drawing's extent


class ScaleBar(NamedTuple):
    """A line of a round length with a tick at each end, and its number, in a level plane.

    `rectangles` has four corners for each of the three, and the baseline starts at `text_at`.
    All grows out of the first corner to the `sizes` at the keyframes of its `timing`.
    """

    slot: str
    rectangles: Floats
    text: str
    text_at: Floats
    text_size: float
    sizes: list[int]
    timing: Timing

    def keyframes(self, points: Floats) -> Floats:
        """Make the keyframes for points that grow and shrink with the bar."""
        gone = np.broadcast_to(self.rectangles[0, 0], points.shape)
        return np.array([points if size else gone for size in self.sizes], dtype=np.float32)

    @property
    def shown(self) -> tuple[int | None, int | None]:
        """The first and the last frame on which it shows, or None for no limit."""
        first, last = self.timing.arrivals[0], self.timing.departures[-1]
        return None if self.sizes[0] else first, None if self.sizes[-1] else last


def scale_bars(morph: Morph, timing: Timing, label_bounds: list[Floats]) -> Iterator[ScaleBar]:
    """Yield a bar for each run of drawings that share their scale. It stays between them."""
    bounds = dict(zip(morph.stops, label_bounds))
    for scale, run in groupby(morph.stops, lambda stop: float(f"{morph.scales.get(stop, 0):.6g}")):
        if not scale:
            continue
        stops = list(run)
        drawn = [np.reshape(p, (-1, 3)) for k in stops for p in (morph.at(k), bounds.get(k, ()))]
        first, last = timing.arrivals[stops[0]], timing.departures[stops[-1]]
        is_last = stops[-1] == morph.steps
        keys = [(0, first - _GROWING, first - _GROWING)] * bool(stops[0]) + [(1, first, last)]
        keys += [(0, last + _GROWING, last + _GROWING)] * (not is_last)
        sizes, arrivals, departures = map(list, zip(*keys))
        slot = f"ruler {morph.stops.index(stops[0])}" + " to the end" * is_last
        shape = _under(np.concatenate(drawn), scale)
        yield ScaleBar(slot, *shape, sizes, Timing(arrivals, departures))


def _under(points: Floats, scale: float) -> tuple[Floats, str, Floats, float]:
    """Shape a bar below these points: its rectangles, and its text with place and size."""
    size = float(np.ptp(points, axis=0).max())
    decade = 10 ** math.floor(math.log10(_LONGEST * size / scale))
    amount = decade * max(n for n in (1, 2, 5) if n == 1 or n * decade * scale <= _LONGEST * size)
    length, line, text = amount * scale, _LINE * size, _TEXT * size
    boxes = [(0, length, line / 2), (0, line, 3 * line), (length - line, length, 3 * line)]
    corners = [[(a, -y, 0), (b, -y, 0), (b, y, 0), (a, y, 0)] for a, b, y in boxes]
    origin = points.min(axis=0) - (0, 1.2 * text, 0)
    text_at = origin + np.array([length + text / 2, -0.35 * text, 0])
    return origin + corners, f"{amount:,.12g}", text_at, text
