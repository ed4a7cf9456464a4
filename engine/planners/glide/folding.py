"""The glide's fallback: clades that cannot glide dance into flags, and ride on their edges."""

import numpy as np

from ...base.arrays import Bools, Floats, Ints
from ...model.decomposition import Decomposition
from ...model.rooting import Rooting
from ..dance.planar import canonical_box
from ..dance.rounds import RoundPlanner
from ..flags import FlagShapes
from ..steps import Step

_MARGIN = 0.08  # of the clearance, as in the dance


class Folding:
    """The tree of the `kept` vertices, in which each of `tops` is a leaf that bears a flag.

    A flag hangs from a path, so its top must have a sibling that is not folded. Where the
    clades asked for have none, their parents are taken.
    """

    def __init__(self, rooting: Rooting, clades: Ints) -> None:
        parent, count = rooting.parent, len(rooting)
        is_folded = (rooting.sum_above(1 * np.isin(np.arange(count), clades)) > 0).tolist()
        for vertex in reversed(rooting.order):
            children = rooting.children[vertex]
            if children and all(is_folded[child] for child in children):
                is_folded[vertex] = True
        self.is_folded: Bools = np.array(is_folded)
        self.tops: Ints = np.flatnonzero(self.is_folded & ~self.is_folded[parent] & (parent >= 0))
        self.kept: Ints = np.union1d(np.flatnonzero(~self.is_folded), self.tops)
        self.parent: Ints = np.where(parent < 0, -1, np.searchsorted(self.kept, parent))[self.kept]
        self.flag_rows: Floats = ((rooting.size - 1.0) * self.is_folded)[self.kept]
        self._shapes = FlagShapes(Decomposition(rooting, "strahler", light=self.is_folded))

    def dance(self, drawings: Floats, half: int, clearance: float) -> list[Step]:
        """Plan the steps from one of the two level drawings to the one with the flags."""
        box = canonical_box(drawings, clearance)
        planner = RoundPlanner(self._shapes, drawings[half][:, :2], box, _MARGIN * clearance)
        return list(planner.rounds(self.is_folded))

    def with_flags(self, keyframes: Floats, row: float) -> Floats:
        """Add the folded vertices to keyframes of the kept ones, each flag upright over its edge.

        That is an affine image of the flag at all times, as long as the edge is not upright.
        """
        shapes, paths = self._shapes, self._shapes.paths
        whole = np.empty((len(keyframes), len(self.is_folded), 3))
        whole[:, self.kept] = keyframes
        vertices, owner = shapes.members(self.tops)
        tops, poles = self.tops[owner], shapes.pole_fraction(self.tops)[owner]
        across = (shapes.column[vertices] - shapes.column[tops]) / shapes.width[tops].clip(1e-9)
        along = (poles + (1 - poles) * across)[:, None]
        flags = (1 - along) * whole[:, paths.parent[tops]] + along * whole[:, tops]
        flags[..., 2] += row * (paths.rank[vertices] - paths.rank[tops])
        whole[:, vertices] = flags
        return whole
