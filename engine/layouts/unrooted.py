"""The equal-angle layout of phylogenetics, with edges as long as their branch lengths."""

import numpy as np

from ..base.arrays import Floats
from ..model.rooting import Rooting

_SHORTEST = 0.004  # of the longest way from the root, so that a branch of length zero shows


def unrooted(rooting: Rooting, lengths: Floats | None) -> tuple[Floats, float | None]:
    """Lay out a tree with an equal angle for each leaf. Returns the points, and any scale.

    A subtree's wedge is the sum of its leaves', and its edge runs along the middle. The wedge,
    moved to the end of that edge, lies within itself, so subtrees stay apart at any lengths.
    """
    leaves = rooting.sum_below(1.0 * (rooting.size == 1))
    # A root with one child is a leaf too, and needs a share of the turn.
    turn = leaves[rooting.root] + (len(rooting.children[rooting.root]) == 1)
    middles = (rooting.sum_above(rooting.sum_before(leaves)) + leaves / 2) / turn
    steps = 1j * np.exp(2j * np.pi * middles) * _drawn_lengths(rooting, lengths)
    scale = 1 / float(np.nanmax(lengths)) if lengths is not None and (lengths > 0).any() else None
    return rooting.sum_above(steps).view(float).reshape(-1, 2), scale


def _drawn_lengths(rooting: Rooting, lengths: Floats | None) -> Floats:
    """The length to draw for the edge above each vertex. A missing one is the median."""
    drawn = 1.0 * (rooting.parent >= 0)
    if lengths is not None and (lengths > 0).any():
        lengths = lengths.clip(0) / np.nanmax(lengths)
        median = np.median(lengths[lengths > 0])
        drawn[rooting.lower_end] = np.nan_to_num(lengths, nan=median)
        least = np.clip(_SHORTEST * rooting.sum_above(drawn).max(), 1e-4, max(median / 2, 1e-4))
        drawn[rooting.lower_end] = drawn[rooting.lower_end].clip(least)
    return drawn
