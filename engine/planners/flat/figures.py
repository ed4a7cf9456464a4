"""How easy a morph is to follow. docs/planners.md defines these figures."""

import numpy as np

from ...base.arrays import Floats, Ints, dots, extent, norms


def travel(keyframes: Floats) -> float:
    """The mean length of the vertices' ways, over their mean straight distance."""
    straight = max(norms(keyframes[-1] - keyframes[0]).mean(), 0.15 * extent(keyframes[[0, -1]]))
    return float(norms(np.diff(keyframes, axis=0)).sum(axis=0).mean() / straight)


def distortion(keyframes: Floats, edges: Ints) -> float:
    """The 95th percentile of the factors by which edges shrink or grow past both drawings."""
    vectors = keyframes[:, edges[:, 0]] - keyframes[:, edges[:, 1]]
    lengths, changes = norms(vectors), np.diff(vectors, axis=0)
    times = np.clip(-dots(vectors[:-1], changes) / (dots(changes, changes) + 1e-300), 0, 1)
    shortest = norms(vectors[:-1] + times[..., None] * changes).min(axis=0)
    given = lengths[[0, -1]]
    shrinking = given.min(axis=0) / (shortest + 1e-30)
    return float(np.quantile(np.maximum(shrinking, lengths.max(axis=0) / given.max(axis=0)), 0.95))
