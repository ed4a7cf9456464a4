"""Turned rectangles in the picture. Points and directions there are complex numbers."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats, Ints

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
        return cls((tails + heads) / 2, np.exp(1j * np.angle(spans)), abs(spans) / 2 + 1j * radii)

    def take(self, chosen: Ints) -> Boxes:
        return Boxes(*(column[chosen] for column in self))

    def widened(self, margins: Floats | float) -> Boxes:
        return self._replace(halves=self.halves + margins * (1 + 1j))

    def corners(self) -> Floats:
        halves = self.halves
        return self.centres + self.axes * np.array([halves, -halves, halves.conj(), -halves.conj()])

    def bounds(self) -> tuple[Floats, Floats]:
        """Give the lower left and the upper right of the level box around each, as rows x and y."""
        centres = np.array([self.centres.real, self.centres.imag])
        reach = [self.reach(1), self.reach(1j)]
        return centres - reach, centres + reach

    def reach(self, directions: Floats | complex) -> Floats:
        """Measure how far each extends from its centre along a unit direction."""
        local = directions * self.axes.conj()
        return abs(local.real) * self.halves.real + abs(local.imag) * self.halves.imag


def overlapping(ours: Boxes, theirs: Boxes) -> tuple[Ints, Ints]:
    """Find the pairs of boxes that overlap, sorted by ours. Two are apart if a side parts them."""
    found = [np.zeros((2, 0), dtype=int)]
    (low, high), (below, above) = ours.bounds(), theirs.bounds()
    upward = np.argsort(low[1])
    for rows in np.split(upward, range(_ROWS, len(upward), _ROWS)) if len(upward) else ():
        columns = np.flatnonzero((below[1] < high[1, rows].max()) & (low[1, rows[0]] < above[1]))
        is_near = (low[:, rows, None] < above[:, None, columns]) & (
            below[:, None, columns] < high[:, rows, None]
        )
        row, column = np.divmod(np.flatnonzero(is_near[0] & is_near[1]), max(len(columns), 1))
        pairs = np.array([rows[row], columns[column]])
        a, b = ours.take(pairs[0]), theirs.take(pairs[1])
        sides = np.array([a.axes, 1j * a.axes, b.axes, 1j * b.axes])
        gaps = abs(((a.centres - b.centres) * sides.conj()).real) - a.reach(sides) - b.reach(sides)
        found.append(pairs[:, (gaps < 0).all(axis=0)])
    pairs = np.concatenate(found, axis=1)
    rows, columns = pairs[:, np.argsort(pairs[0], kind="stable")]
    return rows, columns
