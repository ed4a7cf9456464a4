"""Where a morph's edges cross, to show or to count."""

from typing import NamedTuple

import numpy as np

from ..base.arguments import numbers, require_type, whole_number
from ..base.arrays import Floats, Ints, extent, norms
from ..base.errors import InputError
from ..geometry.proximity import closest_points
from ..model.changing import ChangingMorph
from ..model.morph import Morph
from ..verifier.keyframes import contacts


class Marks(NamedTuple):
    """How many `pairs` of edges cross, and where: at `points[i]` in the sample `samples[i]`."""

    pairs: int
    samples: Ints
    points: Floats


def mark_crossings(morph: Morph, times: Floats, most: int = 3000) -> Marks:
    """Find up to `most` crossings of a `morph`, exactly, and where they are at these `times`.

    A crossing in 3D lasts one instant, so it is marked at the sample nearest to it.

    >>> flip = engine.Morph(engine.Tree("ab", [(0, 1)]), [np.eye(3)[:2], np.eye(3)[1::-1]])
    >>> engine.mark_crossings(flip, np.linspace(0, 1, 3)).pairs
    1
    """
    require_type(Morph, morph=morph)
    times, most = numbers("times", times, None), whole_number("most", most)
    if isinstance(morph, ChangingMorph):
        raise InputError("The crossings of a tree that changes cannot be marked. Verify it.")
    found = np.array(contacts(morph.edges, morph.keyframes, most), dtype=int).reshape(-1, 3)
    ends = morph.edges[found[:, 1:]].reshape(-1, 4).T
    gaps, points = np.empty((len(times), len(found))), np.empty((len(times), len(found), 3))
    for sample, time in enumerate(times):
        a0, a1, b0, b1 = _parts_that_meet(ends, morph.at(time))
        along, _, offsets = closest_points(a0, a1, b0, b1)
        points[sample] = a0 + along[:, None] * (a1 - a0) + offsets / 2
        gaps[sample] = np.where(np.abs(time - found[:, 0] - 0.5) <= 0.5, norms(offsets), np.inf)
    marked = gaps <= np.maximum(gaps.min(axis=0, initial=np.inf), 1e-9 * extent(morph.keyframes))
    marked &= np.isfinite(gaps)
    return Marks(len(found), np.nonzero(marked)[0], points[marked])


def _parts_that_meet(ends: Ints, points: Floats) -> Floats:
    """The ends a0, a1, b0, b1 of the segments whose closest points mark each crossing.

    Two edges of one vertex always touch there. They overlap when the shorter one's far end reaches
    the other, so that end stands for it.
    """
    first, second = ends[:2], ends[2:]
    is_longer = norms(np.subtract(*points[first])) > norms(np.subtract(*points[second]))
    shorter, longer = np.where(is_longer, second, first), np.where(is_longer, first, second)
    is_shared = (shorter == longer[0]) | (shorter == longer[1])
    return points[np.vstack([np.where(is_shared, shorter[::-1], shorter), longer])]
