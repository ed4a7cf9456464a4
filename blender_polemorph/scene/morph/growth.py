"""On which frames each edge and vertex of a changing tree is drawn, as attributes of the mesh.

Each has two: the frames over which it grows, and those over which it shrinks, both followed by
the vertex that it is anchored at meanwhile. Both lie within the steps that it was proved for.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..blocks.meshes import set_attribute, values_of
from .plot import Plot
from .timing import Timing

OF_EDGES = ("polemorph_edge_grows", "polemorph_edge_shrinks")
OF_VERTICES = ("polemorph_grows", "polemorph_shrinks")
_EVER = 1e7
_BEAD = 0.15  # of a step, for a vertex to swell once its edge has reached it


def set_growth(mesh: Any, plot: Plot, timing: Timing) -> None:
    if not plot.changing:
        return
    arrivals, departures = np.array(timing, dtype=float)
    swaps = np.r_[-_EVER, np.floor((arrivals + departures) / 2)[1:-1].clip(arrivals[1:-1]), _EVER]
    for side, inward in ((0, 1), (1, -1)):  # shrinking is growing with time reversed

        def frames(keys: Any, shares: Any, is_gradual: Any, inward: int = inward) -> NDArray[Any]:
            edge, other = (departures, arrivals)[::inward]
            gradual = edge[keys, None] + shares * (other[keys + inward] - edge[keys])[:, None]
            return np.sort(np.where(is_gradual[:, None], gradual, swaps[keys, None]), axis=1)

        keys, lives = plot.spans[:, side], plot.lives[:, side]
        times = plot.changing.growth[plot.edge_origins, 2 * side : 2 * side + 2]
        shares = (inward * (times - keys[:, None])).clip(0) * (1 - _BEAD)
        is_gradual = shares.any(axis=1)
        anchors = plot.edges[np.arange(len(keys)), shares.argmin(axis=1)]
        rows = np.column_stack([frames(keys, shares, is_gradual), anchors])
        set_attribute(mesh, OF_EDGES[side], "FLOAT_VECTOR", rows, "EDGE")

        # A vertex comes with the first edge that reaches it, unless it was there as a leg began.
        reached, brings = np.ones(len(lives)), is_gradual[:, None] & (keys == lives[plot.edges].T).T
        np.minimum.at(reached, plot.edges[brings], shares[brings])
        is_gradual = reached < 1
        for copies, stop in zip(plot.copies, plot.morph.stops[side:]):
            around = plot.changing.present[max(stop - 1, 0) : stop + 1].all(axis=0)
            if 0 < stop < plot.morph.steps:
                is_gradual[copies[around]] = False
            else:
                is_gradual[copies[plot.rests[-side].vertices]] = False
        rows = frames(lives, np.add.outer(reached, (0, _BEAD)), is_gradual)
        set_attribute(mesh, OF_VERTICES[side], "FLOAT_VECTOR", np.pad(rows, ((0, 0), (0, 1))))


def growth_on(mesh: Any, names: tuple[str, str]) -> NDArray[Any] | None:
    """Those two attributes. None for a tree that does not change."""
    grows, shrinks = (values_of(mesh, name, "FLOAT_VECTOR") for name in names)
    return None if grows is None or shrinks is None else np.array([grows, shrinks])


def grown(growth: NDArray[Any], frame: Any) -> NDArray[Any]:
    """The share of each that is drawn on a frame, as the Tubes modifier reckons it."""
    begins, ends = growth[..., 0], growth[..., 1]
    passed = np.where(frame < ends, ((frame - begins) / (ends - begins).clip(1e-9)).clip(0, 1), 1)
    return passed[0] - passed[1]
