"""The gaps that show which of two lines on screen is in front. Points are complex numbers."""

from collections import defaultdict

import numpy as np

from ..base.arrays import Floats, Ints
from ..picture.text.boxes import Boxes, overlapping

_MOST_LINES = 20_000  # more are too thin for gaps, and may have many millions of crossings


def gaps_in(
    ends: Ints, points: Floats, scales: Floats, widths: Floats
) -> dict[int, list[tuple[float, float]]]:
    """Map each line that passes behind another to the shares of its length to leave out.

    `ends`, `points` and `scales` have both ends of each: the vertex, its place, and its nearness.
    """
    gaps: dict[int, list[tuple[float, float]]] = defaultdict(list)
    if len(ends) > _MOST_LINES:
        return gaps
    boxes, spans = Boxes.along(points[:, 0], points[:, 1], 1e-6), points[:, 1] - points[:, 0]
    back, front = overlapping(boxes, boxes)
    areas, lengths = (spans[back].conj() * spans[front]).imag, abs(spans).clip(1e-9)
    crosses = (ends[back, :, None] != ends[front, None]).all(axis=(1, 2)) & (areas != 0)
    back, front, areas = back[crosses], front[crosses], areas[crosses]
    offsets = (points[front, 0] - points[back, 0]).conj()
    on_back, on_front = ((offsets * spans[other]).imag / areas for other in (front, back))
    behind, before = (
        scales[line, 0] + at * np.diff(scales[line])[:, 0]
        for line, at in ((back, on_back), (front, on_front))
    )
    is_hidden = before > behind * (1 + 1e-5)
    clear = widths[front] / 2 + np.maximum(0.6 * widths[front], 1.2)
    halves = clear / (abs(areas) / lengths[back] / lengths[front]).clip(0.3) + widths[back] / 2
    back, at, halves = back[is_hidden], on_back[is_hidden], halves[is_hidden]
    for line, middle, half in zip(back.tolist(), at.tolist(), (halves / lengths[back]).tolist()):
        gaps[line].append((middle - half, middle + half))

    # An arc is made of short lines, so a gap goes on into the next.
    beyond = np.zeros(ends.max(initial=0) + 1)
    np.maximum.at(beyond, ends[back], halves[:, None] - np.c_[at, 1 - at] * lengths[back, None])
    for line, end in np.argwhere(beyond[ends] > 0).tolist():
        share = beyond[ends[line, end]] / lengths[line]
        gaps[line].append((1 - share, 2) if end else (-1, share))
    return gaps
