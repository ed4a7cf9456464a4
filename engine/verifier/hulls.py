"""Hulls around a hierarchy's groups, for where boxes fit badly.

A *strip* is a rectangle in a plane that turns with the long thin edges that it holds. What is apart
in a projection is at least as far apart in space. A strip holds a group's projection at both ends
of a step, and so, being convex, throughout. Points of the plane are complex numbers.

A *bundle* is one thick moving segment. It parts the edges of a hub in space, and a path that stands
up from the plane, which is apart along different axes at the two ends of its step.
"""

import numpy as np

from ..base.arrays import Floats, Ints
from .gaps import closest_offset, motion_of, rounding_bound, unproved

# Each strip is widened by this share of its size and of the largest coordinate. Making one
# from the level below, and testing it, round fewer than 100 times, on numbers within 4 of that.
_ROUNDING = 1e-12


def best_projection(points: Floats) -> Floats:
    """The plane that fits a drawing best, as the vector that takes a point to its projection.

    Its real and imaginary parts are orthonormal. Beyond that, the choice affects only speed.
    """
    centred = points - points.mean(axis=0, dtype=float)
    _, x, y = np.linalg.eigh(centred.T @ centred)[1].T
    return x + 1j * y


class Strips:
    """A turned rectangle around the projection of each group of a hierarchy.

    `ends` has the shape (slots, tail or head, time, xyz). A level's table has each strip's centre,
    the turn that lays it along the real axis, and its half length and half width as one complex
    number. An empty slot is NaN.
    """

    def __init__(self, ends: Floats, plane: Floats, height: int) -> None:
        x, y, z = np.ascontiguousarray(ends.reshape(-1, 4, 3).T, dtype=float)
        projected = x * plane[0] + y * plane[1] + z * plane[2]
        scale = float(np.nanmax(np.abs(ends)))
        # Squaring doubles the angles, so that opposite directions agree.
        directions = np.nan_to_num(((projected[2:] - projected[:2]) ** 2).sum(axis=0))
        turn = _turn_to_real_axis(directions)
        self._tables = [_strips_around(projected * turn, 0j, turn, scale)]
        for _ in range(height - 1):
            directions = directions[0::2] + directions[1::2]
            centres, child_turns, halves = self._tables[-1].reshape(-1, 2, 3).T
            turn = _turn_to_real_axis(directions)
            halves = _turned_half_sides(halves, turn * child_turns.conj())
            self._tables.append(_strips_around(centres * turn, halves, turn, scale))

    def near(self, level: int, a: Ints, b: Ints, margin: float) -> Ints:
        """The indices of the pairs with no gap above the margin across either strip."""
        table = self._tables[level]
        (at_a, turn_a, half_a), (at_b, turn_b, half_b) = table.take(a, 0).T, table.take(b, 0).T
        offset, relative = at_b - at_a, turn_a * turn_b.conj()
        cos, sin = np.abs(relative.real), np.abs(relative.imag)
        across_a = np.abs((offset * turn_a).imag) - cos * half_b.imag - sin * half_b.real
        across_b = np.abs((offset * turn_b).imag) - cos * half_a.imag - sin * half_a.real
        gaps = np.maximum(across_a - half_a.imag, across_b - half_b.imag)
        return np.flatnonzero(~(gaps > margin))


class Bundles:
    """A thick moving segment around each run of `size` slots of a hierarchy.

    `ends` is as for `Strips`. Every member's tail and head are within the radius of the axis's at
    both times. By convexity, the whole member is within it of the axis at all times.
    """

    def __init__(self, ends: Floats, size: int) -> None:
        groups = ends.reshape(-1, size, 2, 2, 3)
        low, high = np.fmin.reduce(groups, 1).astype(float), np.fmax.reduce(groups, 1).astype(float)
        axes = (low + high) / 2
        reach = np.maximum(high - axes, axes - low)
        self.radii: Floats = np.linalg.norm(reach, axis=-1).max(axis=(1, 2)) * (1 + 1e-12)
        self.axes: Floats = np.ascontiguousarray(axes.transpose(2, 1, 3, 0))

    def near(self, a: Ints, b: Ints, margin: float) -> Ints:
        """The indices of the pairs that may come within the margin."""
        motion = motion_of(np.concatenate([self.axes.take(a, -1), self.axes.take(b, -1)], axis=1))
        needed = margin + self.radii[a] + self.radii[b] + rounding_bound(motion)
        return unproved(motion, closest_offset((motion[0] + motion[1]) * 0.5), needed)


def _turn_to_real_axis(directions: Floats) -> Floats:
    """The unit complex numbers that turn back by half the angle of each squared direction."""
    bisectors = np.abs(directions) + directions.conj()
    bisectors[np.abs(bisectors) < 1e-100] = 1j
    return bisectors / np.abs(bisectors)


def _turned_half_sides(halves: Floats, turn: Floats) -> Floats:
    """The half sides of the box around a turned rectangle."""
    return np.abs(turn.real) * halves + 1j * np.abs(turn.imag) * halves.conj()


def _strips_around(centres: Floats, halves: Floats | complex, turn: Floats, scale: float) -> Floats:
    """The table of the strips around each column of boxes, which are already turned by `turn`."""
    low = np.fmin.reduce(np.ascontiguousarray(centres - halves).view(float)).view(complex)
    high = np.fmax.reduce(np.ascontiguousarray(centres + halves).view(float)).view(complex)
    halves = (high - low) / 2
    halves += _ROUNDING * (scale + halves.real + halves.imag) * (1 + 1j)
    return np.column_stack([(low + high) / 2 * turn.conj(), turn, halves])
