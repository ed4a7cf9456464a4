"""The paper's canonical drawing, laid flat: each path is upright, in the column of its level."""

import numpy as np

from ..base.arrays import Floats
from ..model.decomposition import Decomposition
from ..model.rooting import Rooting


def canonical(rooting: Rooting) -> Floats:
    """Lay out the canonical drawing in the plane, with the light children in their given order.

    It is planar for any such order, as sibling subtrees have disjoint ranges of rows.
    """
    paths = Decomposition(rooting, "strahler")
    heads = paths.head.tolist()
    heavy_last = [sorted(children, key=lambda v: heads[v] != v) for children in rooting.children]
    column = max(1, 0.8 * len(rooting) / paths.strahler)
    return np.column_stack([column * paths.level, rooting.preorder_rank(heavy_last)]).astype(float)
