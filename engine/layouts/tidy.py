"""The tidy layered layout, root at the top."""

from __future__ import annotations

import numpy as np

from ..base.arrays import Floats
from ..model.rooting import Rooting
from .layers import layer_gaps, tidy_columns


def tidy(rooting: Rooting) -> Floats:
    """Planar, as an edge stays between two layers whose vertices are in their parents' order."""
    x = tidy_columns(rooting)
    gaps = layer_gaps(rooting, np.abs(x - x[rooting.parent]))
    width = float(np.ptp(x))
    height = float(np.clip(len(gaps), 0.62 * width, max(width, 1)))
    return np.column_stack([x, -height * np.concatenate([[0], np.cumsum(gaps)])[rooting.depth]])
