"""Turned rectangles in the picture. Points and directions there are complex numbers."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..base.arrays import Bools, Floats, Ints

_ROWS = 150


class Boxes(NamedTuple):
    """Turned rectangles. `halves` are half the width along the unit `axes`, and half the height."""

    centres: Floats
    axes: Floats
    halves: Floats

    @classmethod
    def along(cls, tails: Floats, heads: Floats, radii: Floats | float) -> Boxes:
        """Make the boxes around segments that are drawn with these radii."""
        spans = heads - tails
        lengths = abs(spans)
        axes = (spans + (lengths == 0)) / (lengths + (lengths == 0))
        return cls((tails + heads) / 2, axes, lengths / 2 + 1j * radii)

    def take(self, chosen: Ints | tuple[Ints, Ints]) -> Boxes:
        return Boxes(*(column[chosen] for column in self))

    def joined(self, others: Boxes) -> Boxes:
        return Boxes(*map(np.concatenate, zip(self, others)))

    def widened(self, margins: Floats | float) -> Boxes:
        return self._replace(halves=self.halves + margins * (1 + 1j))

    def corners(self) -> Floats:
        halves = self.halves
        return self.centres + self.axes * np.array([halves, -halves, halves.conj(), -halves.conj()])

    def bounds(self) -> tuple[Floats, Floats]:
        """Give the lower left and the upper right of the level box around each, as rows x and y."""
        cos, sin, halves = abs(self.axes.real), abs(self.axes.imag), self.halves
        centres = np.array([self.centres.real, self.centres.imag])
        reach = np.array(
            [cos * halves.real + sin * halves.imag, sin * halves.real + cos * halves.imag]
        )
        return centres - reach, centres + reach

    def meet(self, others: Boxes) -> Bools:
        """Tell whether each overlaps its partner: whether no side of either parts them."""
        turn = others.axes * self.axes.conj()
        cos, sin, ours, theirs = abs(turn.real), abs(turn.imag), self.halves, others.halves
        offset = (others.centres - self.centres) * self.axes.conj()
        is_met = np.ones(offset.shape, dtype=bool)
        for gap, a, b in ((offset, ours, theirs), (offset * turn.conj(), theirs, ours)):
            is_met &= abs(gap.real) < a.real + cos * b.real + sin * b.imag
            is_met &= abs(gap.imag) < a.imag + sin * b.real + cos * b.imag
        return is_met


def overlapping(ours: Boxes, theirs: Boxes) -> tuple[Ints, Ints]:
    """Find the pairs of boxes that overlap, sorted by ours."""
    found = [np.zeros((2, 0), dtype=int)]
    (low, high), (below, above) = ours.bounds(), theirs.bounds()
    upward = np.argsort(low[1])
    for rows in np.split(upward, range(_ROWS, len(upward), _ROWS)) if len(upward) else ():
        columns = np.flatnonzero((below[1] < high[1, rows].max()) & (low[1, rows[0]] < above[1]))
        row, column = _near(low[:, rows], high[:, rows], below[:, columns], above[:, columns])
        pairs = np.array([rows[row], columns[column]])
        found.append(pairs[:, ours.take(pairs[0]).meet(theirs.take(pairs[1]))])
    pairs = np.concatenate(found, axis=1)
    rows, columns = pairs[:, np.argsort(pairs[0], kind="stable")]
    return rows, columns


def overlapping_in_rows(ours: Boxes, theirs: Boxes, is_wanted: Bools) -> tuple[Ints, Ints, Ints]:
    """Find the row, our column and their column where a wanted box overlaps one in its row."""
    bounds = np.array(ours.bounds()), np.array(theirs.bounds())
    # Whole numbers compare several times faster. Rounding outward only lets more pairs through.
    scale = 30_000 / (np.abs(bounds[0][..., is_wanted]).max(initial=0) or 1)
    outward = np.reshape([-2, 2], (2, 1, 1, 1))
    (low, high), (below, above) = (
        (scale * sides + outward).clip(-32_000, 32_000).astype(np.int16) for sides in bounds
    )
    low[:, ~is_wanted] = 32_000
    rows, first, second = _near(low, high, below, above)
    is_met = ours.take((rows, first)).meet(theirs.take((rows, second)))
    return rows[is_met], first[is_met], second[is_met]


def _near(low: Floats, high: Floats, below: Floats, above: Floats) -> tuple[Ints, ...]:
    """Index the pairs of level boxes that overlap, along the last axis of ours and of theirs."""
    (left, bottom), (right, top) = low[..., None], high[..., None]
    is_near = (left < above[0, ..., None, :]) & (below[0, ..., None, :] < right)
    is_near &= (bottom < above[1, ..., None, :]) & (below[1, ..., None, :] < top)
    return (
        np.unravel_index(np.flatnonzero(is_near), is_near.shape)
        if is_near.size
        else is_near.nonzero()
    )
