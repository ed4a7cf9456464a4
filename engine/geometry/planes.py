"""Whether a drawing is flat, and in which plane."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats, extent, units

UP = np.array([0.0, 0.0, 1.0])
_FLAT = 2e-6  # of the extent: what rounding leaves of a flat drawing that was tilted


class Plane(NamedTuple):
    """The orientation of a plane, given by a unit normal that never points down."""

    normal: Floats

    @classmethod
    def across(cls, direction: Floats) -> Plane:
        """The plane at right angles to a unit vector, whichever way that points."""
        return cls(direction if direction[2] >= 0 else -direction)

    @classmethod
    def between(cls, first: Floats, second: Floats) -> Plane:
        """The plane half-way between the planes with these normals."""
        return cls.across(units(first + second * (1 if first @ second >= 0 else -1)))

    @property
    def axes(self) -> Floats:
        """Two directions in the plane: where x and y go under the least turn from level."""
        x, y, z = self.normal
        return np.eye(3)[:2] - np.outer([x, y], self.normal + UP) / (1 + z)


def plane_of(points: Floats) -> Plane | None:
    """The plane in which the points lie, up to rounding, or None if they are not flat."""
    tolerance = _FLAT * extent(points)
    if np.ptp(points[:, 2]) == 0:
        return Plane(UP)
    centred = points - points.mean(axis=0)
    thinnest, middle, longest = np.linalg.eigh(centred.T @ centred)[1].T
    if np.ptp(centred @ thinnest) > tolerance:
        return None
    if np.ptp(centred @ middle) <= tolerance and abs(longest[2]) < 0.99:
        thinnest = units(UP - longest[2] * longest)  # a line lies in many planes: the most level
    return Plane.across(thinnest)
