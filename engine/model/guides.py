"""The shapes that the paper's construction argues with, for the teaching view."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats

GUIDE_KINDS = ("pole", "inner cone", "outer cone", "plane", "annulus", "cylinder")


class Guide(NamedTuple):
    """The surface between two horizontal circles, which belongs to the subtree of `vertex`.

    `rims` has the shape (keyframes, 2, 4): the x, y, z and radius of both circles, in each
    keyframe from the start of `first_step` to the end of the last step that uses the shape.
    """

    kind: str
    vertex: int
    first_step: int
    rims: Floats


def guide_fields(guides: Sequence[Guide]) -> dict[str, Floats]:
    """Pack guides into the two arrays that a morph file stores."""
    if not guides:
        return {}
    rows = [(GUIDE_KINDS.index(g.kind), g.vertex, g.first_step, len(g.rims)) for g in guides]
    return {"guides": np.array(rows), "guide_rims": np.concatenate([g.rims for g in guides])}
