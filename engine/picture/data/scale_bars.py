"""A scale bar or a time axis for each drawing that is to scale, while the morph rests on it."""

import math
from collections.abc import Iterable
from itertools import groupby
from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats, units
from ...model.morph import Morph
from ..marks import Faces, Mark, Texts
from ..mesh import MorphMesh, stops_in
from ..timing import Timing

_GROWING = 8  # frames
_LONGEST, TEXT, LINE = 0.2, 0.024, 0.002  # shares of the `ruler_size`


class Ruler(NamedTuple):
    """Lines and numbers in a level plane.

    `rectangles` has four corners for each line. The baselines of the `texts` start at `texts_at`.
    """

    rectangles: Floats
    texts: list[str]
    texts_at: Floats
    text_size: float


class ScaleBar(NamedTuple):
    """A `ruler`, which unfolds from its first line to the `sizes` at the keys of its `timing`."""

    slot: str
    ruler: Ruler
    sizes: list[int]
    timing: Timing

    def keyframes(self, points: Floats) -> Floats:
        """Make the keyframes for points that unfold with the bar. Its length stays true."""
        start, end = self.ruler.rectangles[0, :2]
        along = units(end - start)
        gone = start + np.outer((points - start) @ along, along)
        return np.array([points if size else gone for size in self.sizes], dtype=np.float32)

    @property
    def shown(self) -> tuple[int | None, int | None]:
        """The first and the last frame on which it shows, or None for no limit."""
        first, last = self.timing.arrivals[0], self.timing.departures[-1]
        return None if self.sizes[0] else first, None if self.sizes[-1] else last


def ruler_mark(bar: ScaleBar, ink: Floats) -> Mark:
    rectangles, texts, starts, size = bar.ruler
    corners, lettered = rectangles.reshape(-1, 3), starts[:, None] + size * np.eye(3, k=-1)
    return Mark(
        "scale bar",
        bar.timing,
        faces=Faces(bar.keyframes(corners), np.arange(len(corners)).reshape(-1, 4)),
        texts=Texts(bar.keyframes(lettered.reshape(-1, 3)), texts),
        color=ink,
        shown=bar.shown,
        title="Scale Bar",
        role="ruler",
        slot=bar.slot,
    )


def scale_bars(
    mesh: MorphMesh,
    timing: Timing,
    label_bounds: list[Floats],
    axes: Iterable[tuple[list[int], Ruler]],
    aspect: float,
) -> list[ScaleBar]:
    """Time the `axes`, and a bar for each run of other drawings that share their scale."""
    morph, rulers, bounds = mesh.morph, list(axes), dict(enumerate(label_bounds))
    scales = [float(f"{stop.scale or 0:.6g}") for stop in stops_in(mesh)]
    for number in (number for run, _ in rulers for number in run):
        scales[number] = 0
    for scale, numbers in groupby(range(len(scales)), scales.__getitem__):
        if scale:
            run = list(numbers)
            drawn = [p for n in run for p in (mesh.drawings[n].points, bounds.get(n, ()))]
            points = np.concatenate([np.reshape(points, (-1, 3)) for points in drawn])
            rulers.append((run, _under(points, scale, aspect)))
    return [_timed(ruler, run, morph, timing) for run, ruler in rulers]


def _timed(ruler: Ruler, run: list[int], morph: Morph, timing: Timing) -> ScaleBar:
    """Show a ruler on a run of drawings, and between them."""
    first, last = timing.arrivals[morph.stops[run[0]]], timing.departures[morph.stops[run[-1]]]
    slot, keys = f"ruler {run[0]}", [(1, first, last)]
    if run[0]:
        keys.insert(0, (0, first - _GROWING, first - _GROWING))
    if run[-1] < len(morph.stops) - 1:
        keys.append((0, last + _GROWING, last + _GROWING))
    else:
        slot += " to the end"
    sizes, arrivals, departures = map(list, zip(*keys))
    return ScaleBar(slot, ruler, sizes, Timing(arrivals, departures))


def ruler_size(points: Floats, aspect: float) -> float:
    """Find the length that a ruler's text goes by: about the shorter side of the points' frame."""
    width, height, _ = spans = np.ptp(points, axis=0)
    return float(min(spans.max(), 1.2 * max(height, width / aspect) * min(aspect, 1)))


def _under(points: Floats, scale: float, aspect: float) -> Ruler:
    """Shape a line of a round length below these points, with a tick at each end.

    It costs no height where it fits into their lower left corner, or beside a round drawing.
    """
    size = ruler_size(points, aspect)
    decade = 10 ** math.floor(math.log10(_LONGEST * size / scale))
    amount = decade * max(n for n in (1, 2, 5) if n == 1 or n * decade * scale <= _LONGEST * size)
    length, line, text = amount * scale, LINE * size, TEXT * size
    boxes = [(0, length, line / 2), (0, line, 3 * line), (length - line, length, 3 * line)]
    corners = [[(a, -y, 0), (b, -y, 0), (b, y, 0), (a, y, 0)] for a, b, y in boxes]
    origin = points.min(axis=0) - (0, 1.2 * text, 0)
    (width, height, _), whole = np.ptp(points, axis=0), length + 3.5 * text
    if (points - points.min(axis=0))[:, :2].sum(axis=1).min() > whole + 1.5 * text:
        origin += (0, 1.6 * text, 0)
    elif width + whole < min(1.6, 0.9 * aspect) * height:
        origin += (-whole, 1.6 * text, 0)
    text_at = origin + np.array([[length + text / 2, -0.35 * text, 0]])
    return Ruler(origin + corners, [f"{amount:,.12g}"], text_at, text)
