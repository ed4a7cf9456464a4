"""The gaps that show which of two lines on screen is in front. Points are complex numbers."""

import numpy as np

from ..base.arguments import numbers
from ..base.arrays import Floats, Ints
from ..picture.boxes import Boxes, overlapping

_MOST_LINES = 20_000  # more are too thin for gaps, and may have many millions of crossings


def cut_gaps(
    ends: Ints, points: Floats, nearness: Floats, widths: Floats
) -> tuple[Ints, Floats, Ints]:
    """Cut a gap into each line on screen where it passes behind another.

    The first three arguments are arrays with a row for each line and a column for each end. `ends`
    has the vertices, and `points` their pixels as complex numbers. `nearness` is positive, grows
    towards the viewer, and changes evenly along a line on screen, as 1 / depth does in perspective.
    `widths` has each line's width in pixels.

    Returns the line of each piece that is left, in order; the two shares of that line's length
    between which it runs; and the vertices that lie in a gap. Lines without a gap are not listed,
    and one that is all gap has one piece, without length.

    >>> ends, points = np.array([[0, 1], [2, 3]]), np.array([[-50, 50], [-50j, 50j]])
    >>> nearness, widths = np.array([[1, 1], [2, 2]]), np.array([5, 5])
    >>> lines, shares, _ = engine.cut_gaps(ends, points, nearness, widths)
    >>> lines.tolist(), shares.round(2).tolist()
    ([0, 0], [[0.0, 0.42], [0.58, 1.0]])
    """
    ends = numbers("ends", ends, None, 2).astype(int)
    points = numbers("points", points, len(ends), 2)
    nearness = numbers("nearness", nearness, len(ends), 2)
    widths = numbers("widths", widths, len(ends))
    if not 0 < len(ends) <= _MOST_LINES:
        return np.zeros(0, int), np.zeros((0, 2)), np.zeros(0, int)
    lengths = abs(np.diff(points)[:, 0]).clip(1e-9)
    back, at, halves = _crossings(ends, points, nearness, widths, lengths)
    # An arc is made of short lines, so a gap goes on into the next.
    beyond = np.zeros(ends.max(initial=0) + 1)
    np.maximum.at(beyond, ends[back], halves[:, None] - np.c_[at, 1 - at] * lengths[back, None])
    cut = np.union1d(back, np.flatnonzero(beyond[ends].any(axis=1)))
    first, last = beyond[ends[cut]].T
    owners, middles = np.r_[back, cut, cut], np.r_[at, 0 * first, 0 * last + 1]
    halves = np.r_[halves, first, last] / lengths[owners]
    # With the lines laid end to end, a piece runs from the end of one gap to the start of the next.
    starts, stops = (np.sort(2 * owners + (middles + side * halves).clip(0, 1)) for side in (-1, 1))
    owners = np.sort(owners)
    is_piece = (owners[:-1] == owners[1:]) & (stops[:-1] < starts[1:])
    shares = (np.c_[stops[:-1], starts[1:]] - 2 * owners[1:, None])[is_piece]
    gone = np.setdiff1d(cut, owners[1:][is_piece])
    owners, shares = np.r_[owners[1:][is_piece], gone], np.r_[shares, np.zeros((len(gone), 2))]
    order = np.argsort(owners, kind="stable")
    return owners[order], shares[order], np.flatnonzero(beyond)


def _crossings(
    ends: Ints, points: Floats, nearness: Floats, widths: Floats, lengths: Floats
) -> tuple[Ints, Floats, Floats]:
    """Find each line that passes behind another, the share of it where, and half the gap."""
    boxes, spans = Boxes.along(points[:, 0], points[:, 1], 1e-6), points[:, 1] - points[:, 0]
    back, front = overlapping(boxes, boxes)
    areas = (spans[back].conj() * spans[front]).imag
    crosses = (ends[back, :, None] != ends[front, None]).all(axis=(1, 2)) & (areas != 0)
    back, front, areas = back[crosses], front[crosses], areas[crosses]
    offsets = (points[front, 0] - points[back, 0]).conj()
    on_back, on_front = (((offsets * spans[to]).imag / areas).clip(0, 1) for to in (front, back))
    behind, before = (
        nearness[line, 0] + at * np.diff(nearness[line])[:, 0]
        for line, at in ((back, on_back), (front, on_front))
    )
    is_hidden = before > behind * (1 + 1e-5)
    clear = widths[front] / 2 + np.maximum(0.6 * widths[front], 1.2)
    halves = clear / (abs(areas) / lengths[back] / lengths[front]).clip(0.3) + widths[back] / 2
    return back[is_hidden], on_back[is_hidden], halves[is_hidden]
