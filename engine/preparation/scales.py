"""Branch lengths across the drawings of one morph: sharing a scale, and noticing a difference."""

from collections.abc import Sequence

import numpy as np

from ..base.arrays import Floats, Ints, box_centre
from ..base.errors import InputError
from ..model.drawing import Drawing
from ..model.subdivision import contracted


def to_one_scale(
    drawings: Sequence[Drawing], points: list[Floats], scales: list[float | None]
) -> None:
    """Shrink the drawings in place to the smallest scale. A phylogram keeps its rows and root."""
    known = [scale for scale in scales if scale]
    if len(known) < 2:
        raise InputError(
            "To share a scale, two drawings must be to scale. Give a tree with branch lengths "
            "the layouts phylogram, circular or unrooted."
        )
    for index, (drawing, at, scale) in enumerate(zip(drawings, points, scales)):
        if scale:
            axis, loss = drawing._scale_axis, 1 - min(known) / scale
            if axis is None:
                points[index] = at - loss * (at - box_centre(at))
            else:
                points[index] = at - loss * np.outer(at @ axis - (at @ axis).min(), axis)
            scales[index] = min(known)


def hides_lengths(drawings: Sequence[Drawing], cores: Sequence[Ints]) -> bool:
    """Whether the trees' branch lengths differ, and a layout that ignores them shows one."""
    if all(drawing.scale or (drawing.source and drawing.dims) for drawing in drawings):
        return False
    found = []
    for tree, core in {id(d.tree): (d.tree, core) for d, core in zip(drawings, cores)}.values():
        contraction = contracted(tree, ~np.isin(np.arange(len(tree)), core))
        if contraction.tree.lengths is not None:
            ends = np.sort(np.argsort(core)[contraction.tree.edges], axis=1)
            found.append(contraction.tree.lengths[np.lexsort(ends.T)])
    agree = (np.allclose(found[0], other, rtol=1e-3, atol=0, equal_nan=True) for other in found[1:])
    return not all(agree)
