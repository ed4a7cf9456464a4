"""On which frames each edge and vertex of a changing tree is drawn."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Bools, Floats, Ints
from .mesh import MorphMesh
from .timing import Timing

_EVER = 1e7  # frames
_SWELLING = 0.15  # of a step, for a vertex's bead to swell once its edge has reached it


class Growth(NamedTuple):
    """When each edge, or each vertex, of a changing tree's mesh `grows` and `shrinks`.

    Both have a row for each: the first and last frame of that change, and the vertex that an edge
    is anchored at meanwhile. The frames lie within the steps that it was proved for.

    >>> engine.Growth(np.array([[0, 10, 0]]), np.array([[50, 60, 0]])).at(5).tolist()
    [0.5]
    """

    grows: Floats
    shrinks: Floats

    def at(self, frame: ArrayLike, chosen: Ints | slice = slice(None)) -> Floats:
        """Tell what share of each of the `chosen` is drawn on a `frame`, or on a column of them."""
        now, passed = np.asarray(frame), []
        for begins, ends, _ in (np.moveaxis(rows[chosen], -1, 0) for rows in self):
            shares = ((now - begins) / (ends - begins).clip(1e-9)).clip(0, 1)
            passed.append(np.where(now < ends, shares, 1))
        return passed[0] - passed[1]

    def anchored(self, edges: Ints, frame: float) -> Ints:
        """Turn each of the `edges` so that the end which stays put on a `frame` comes first."""
        anchors = np.where(frame < self.grows[:, 1], self.grows[:, 2], self.shrinks[:, 2])
        return np.where((anchors == edges[:, 1])[:, None], edges[:, ::-1], edges)

    @classmethod
    def of(cls, mesh: MorphMesh, timing: Timing) -> tuple[Growth, Growth] | tuple[None, None]:
        """Make that of a `mesh`'s edges and of its vertices for a `timing`, if its tree changes."""
        if not mesh.changing:
            return None, None
        edges, vertices = zip(*(_changes(mesh, timing, side) for side in (0, 1)))
        return cls(*edges), cls(*vertices)


def _changes(mesh: MorphMesh, timing: Timing, side: int) -> tuple[Floats, Floats]:
    """Make the edges' and the vertices' rows for growing (side 0) or, in reverse, shrinking."""
    assert mesh.changing
    (arrivals, departures), inward = np.array(timing, dtype=float), 1 - 2 * side
    swaps = np.r_[-_EVER, np.floor((arrivals + departures) / 2)[1:-1].clip(arrivals[1:-1]), _EVER]

    def frames(keys: Ints, shares: Floats, is_gradual: Bools) -> Floats:
        near, far = (departures, arrivals)[::inward]
        gradual = near[keys, None] + shares * (far[keys + inward] - near[keys])[:, None]
        return np.sort(np.where(is_gradual[:, None], gradual, swaps[keys, None]), axis=1)

    keys, vertex_keys = mesh.edge_spans[:, side], mesh.vertex_spans[:, side]
    times = mesh.changing.growth[mesh.edge_origins, 2 * side : 2 * side + 2]
    shares = (inward * (times - keys[:, None])).clip(0) * (1 - _SWELLING)
    is_gradual = shares.any(axis=1)
    anchors = mesh.edges[np.arange(len(keys)), shares.argmin(axis=1)]
    of_edges = np.column_stack([frames(keys, shares, is_gradual), anchors])

    # A vertex comes with the first edge that reaches it, unless it was there as a leg began.
    reached = np.ones(len(vertex_keys))
    brings = is_gradual[:, None] & (keys == vertex_keys[mesh.edges].T).T
    np.minimum.at(reached, mesh.edges[brings], shares[brings])
    is_gradual = reached < 1
    for copies, stop in zip(mesh.copies, mesh.morph.stops[side:]):
        around = mesh.changing.present[max(stop - 1, 0) : stop + 1].all(axis=0)
        is_between = 0 < stop < mesh.morph.steps
        is_gradual[copies[around if is_between else mesh.drawings[-side].vertices]] = False
    of_vertices = frames(vertex_keys, np.add.outer(reached, (0, _SWELLING)), is_gradual)
    return of_edges, np.pad(of_vertices, ((0, 0), (0, 1)))
