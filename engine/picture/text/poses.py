"""Where a label can lie around its vertex, and which of those places to try."""

from typing import Any, NamedTuple

import numpy as np

from ...base.arrays import Bools, Floats, Ints
from ..boxes import Boxes, overlapping
from .seen import SeenDrawing

_SQUEEZED = 0.68  # of the others' size, for a label that fits in no other way
_COMPASS = np.arange(8) * np.pi / 4
NEAR, _FAR = 0.35, 1.1  # from a vertex to its label, in the label's size
_SIDEWAYS = 0.2  # how much a label prefers the left or right of its vertex, where it reads best


class Poses(NamedTuple):
    """Where labels lie: at a `bearing` and a `gap` from their vertices, along a `heading`."""

    bearing: Floats
    heading: Floats
    gap: Floats
    size: Floats

    def boxes(
        self, anchors: Floats | float, halves: Floats, is_centred: Bools | bool = False
    ) -> Boxes:
        """Make the labels' upright boxes, each touching the gap with the side facing its vertex.

        One that `is_centred` has its centre at the gap instead.
        """
        away, halves = np.exp(1j * (self.bearing - self.heading)), halves * self.size
        side = away / np.maximum(abs(away.real), abs(away.imag)) * np.logical_not(is_centred)
        centres = self.gap * away + side.real * halves.real + 1j * side.imag * halves.imag
        axes = np.exp(1j * self.heading)
        is_upright = (axes * np.exp(-1e-3j)).real > 0
        return Boxes(anchors + axes * centres, np.where(is_upright, axes, -axes), halves)


def choose_in_turn(options: Boxes, is_free: Bools, order: Ints, most: int) -> Ints:
    """Give at `most` so many labels, in this order, their first free option that meets no other's.

    Each label has as many of the `options` in a row. Returns which of those it got, or -1.
    """
    clear, room = np.flatnonzero(is_free), is_free.reshape(len(order), -1)
    words, choice = options.take(clear), np.full(len(order), -1)
    ours, theirs = (clear[side] for side in overlapping(words, words))
    starts = np.searchsorted(ours, np.arange(len(is_free) + 1))
    for row in order.tolist():
        if most > 0 and room[row].any():
            choice[row], most = room[row].argmax(), most - 1
            taken = row * room.shape[1] + choice[row]
            is_free[theirs[starts[taken] : starts[taken + 1]]] = False
    return choice


def arrangements_for(
    seen: SeenDrawing, vertices: Ints, is_tip: Bools, are_few: bool
) -> list[tuple[Any, ...]]:
    """List the bearings to try for the tips' labels, and whether they are turned that way."""
    points, parent = seen.points, seen.parent
    along = np.angle(points[vertices] - points[parent[vertices]])
    outward = np.angle(points[vertices] - points[parent.argmin()])
    trend = np.exp(1j * along[is_tip]).mean() if is_tip.any() else 1
    if abs(trend) < 0.5:
        level = [(outward, False), (along, False)] if are_few else []
        return [*level, (along, True), (outward, True)]
    common = np.round(np.angle(trend) / (np.pi / 2)) * np.pi / 2
    if abs(np.sin(common)) < 0.5:
        return [(common, False)]
    return [(common, False), (common * 0.5, True), (common, True)]


def free_bearings(seen: SeenDrawing) -> Floats:
    """Find the direction that leads away from each vertex's edges."""
    lower = np.flatnonzero(seen.parent >= 0)
    directions = np.exp(1j * np.angle(seen.points[lower] - seen.points[seen.parent[lower]]))
    pull = np.full(len(seen.points), 0.01 + 0.01j)
    pull[lower] += directions
    np.subtract.at(pull, seen.parent[lower], directions)
    return np.angle(pull)


def options_for(
    bearing: Floats, is_tip: Bools, is_turned: bool, beads: Floats, size: float
) -> Poses:
    """Make each label a row of poses, the best first: as arranged, level, turned, squeezed."""
    suits = np.cos(_COMPASS - bearing[:, None]) + _SIDEWAYS * np.cos(_COMPASS) ** 2
    around = _COMPASS[np.argsort(-suits, axis=1)]
    fan = bearing[:, None] + np.pi / 8 * np.array([0, -1, 1, -2, 2, -3, 3, -4, 4])
    arranged = np.where(is_tip, bearing, around[:, 0])
    bearings = np.column_stack([arranged, around, around[:, :4], fan])
    headings = np.zeros_like(bearings)
    headings[:, 0] = bearing * (is_tip & is_turned)
    headings[:, -fan.shape[1] :] = fan * (is_tip & is_turned)[:, None]
    gaps = beads[:, None] + size * np.repeat([NEAR, _FAR, NEAR], [9, 4, fan.shape[1]])
    sizes = np.full_like(gaps, size)
    whole = bearings, headings, gaps, sizes
    squeezed = bearings, headings, gaps, _SQUEEZED * sizes
    return Poses(*map(np.hstack, zip(whole, squeezed)))
