"""Array types, and the few array idioms that several modules share."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

# numpy's stubs disagree between the supported versions on what arithmetic returns,
# so these names document the element type and do not enforce it.
Floats = NDArray[Any]
Ints = NDArray[Any]
Bools = NDArray[Any]


def frozen(array: NDArray[Any]) -> NDArray[Any]:
    """Make the array read-only and return it, so that what was validated or proved stays true."""
    array.setflags(write=False)
    return array


def extent(points: Floats) -> float:
    """The longest side of the box around points of shape (..., d)."""
    return float(np.ptp(points.reshape(-1, points.shape[-1]).astype(float), axis=0).max())


def rounding_scale(points: Floats) -> float:
    """The size that rounding errors grow with: the extent, or the largest coordinate if more."""
    return max(extent(points), float(np.abs(points).max()))


def is_far_from_origin(points: Floats) -> bool:
    """Whether the points are so far from the origin, for their extent, that float32 blurs them."""
    return rounding_scale(points) > 10 * extent(points)


def box_centre(points: Floats) -> Floats:
    flat = points.reshape(-1, points.shape[-1]).astype(float)
    return flat.min(axis=0) / 2 + flat.max(axis=0) / 2


def dots(a: Floats, b: Floats) -> Floats:
    """Dot products along the last axis. For so few components, a loop is faster than einsum."""
    total = a[..., 0] * b[..., 0]
    for axis in range(1, a.shape[-1]):
        total += a[..., axis] * b[..., axis]
    return total


def norms(vectors: Floats) -> Floats:
    return np.sqrt(dots(vectors, vectors))


def units(vectors: Floats) -> Floats:
    """Vectors scaled to length one; a zero vector stays zero."""
    return vectors / np.maximum(norms(vectors), 1e-300)[..., None]


def group_max(groups: Ints, values: Floats, count: int, initial: float = 0.0) -> Floats:
    """The largest value in each of `count` groups, and `initial` at least."""
    largest = np.full(count, initial, dtype=float)
    np.maximum.at(largest, groups, values)
    return largest


def neighbour_lists(sources: Ints, targets: Ints, count: int) -> list[list[int]]:
    """For each source, its targets in the order given."""
    ordered = targets[np.argsort(sources, kind="stable")].tolist()
    stops = np.cumsum(np.bincount(sources, minlength=count)).tolist()
    return [ordered[start:stop] for start, stop in zip([0, *stops], stops)]


def runs(firsts: Ints, sizes: Ints) -> tuple[Ints, Ints]:
    """Concatenate the ranges of `sizes[i]` integers from `firsts[i]`, and give each one's i."""
    run = np.repeat(np.arange(len(sizes)), sizes)
    return np.arange(len(run)) + (firsts - (np.cumsum(sizes) - sizes))[run], run
