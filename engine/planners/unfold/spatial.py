"""The morph between two drawings of which at least one is not flat."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from ...base.arrays import Floats, box_centre, extent
from ...geometry.planes import plane_of
from ...model.decomposition import Decomposition
from ...model.rooting import Rooting, centre
from ..dance.planar import canonical_box, half_dance, levelled
from ..flags import FlagShapes
from ..shortcuts import Version, shortcut
from .loosening import loosened
from .reel import Reel
from .skeleton import Skeleton, straighten
from .weave import Weave

_MOST_WOVEN = 3000  # joints; weaving takes time in proportion to their square
_MARGINS = (3e-5, 2e-6)  # of the extent, for shortcuts

Keyframes = tuple[int, Version]  # how many, and how to make each


def unfoldings(
    rooting: Rooting, start: Floats, end: Floats, clearance: float, room: float
) -> Iterator[list[Floats]]:
    """Yield keyframes to try for 3D drawings: a weave, if one is found, and then the reel."""
    if plane_of(start) and not plane_of(end):
        yield from (frames[::-1] for frames in unfoldings(rooting, end, start, clearance, room))
        return
    size = max(extent(start), extent(end))
    skeleton, (before, after) = straighten(rooting, [start, end], 0.3 * clearance)
    first, last = before[-1][skeleton.joints], after[-1][skeleton.joints]
    if not plane_of(start):
        first = loosened(skeleton.rooting.edges, first, 0.3 * clearance)
    if not plane_of(end):
        last = loosened(skeleton.rooting.edges, last, 0.3 * clearance)
    drawings = np.array([start, end])
    margins = sorted({min(margin * size, room * clearance) for margin in _MARGINS}, reverse=True)

    def keyframe(count: int, joints: Version, index: int) -> Floats:
        inner = index - len(before)
        if inner < 0 or inner >= count:
            return before[index] if inner < 0 else after[count - 1 - inner]
        return _in_frame(skeleton.all_positions(joints(inner)), drawings)

    for count, joints in filter(None, (plan(skeleton, first, last) for plan in (_woven, _reeled))):
        version = partial(keyframe, count, joints)
        yield shortcut(rooting.edges, len(before) + count + len(after), [version], margins)


def _woven(skeleton: Skeleton, start: Floats, end: Floats) -> Keyframes | None:
    """Weave the skeleton's joints, or return None if there are too many or no way is found."""
    if len(start) > _MOST_WOVEN:
        return None
    weave = Weave(skeleton.rooting, start, end, plane_of(end), np.bincount(skeleton.edge_of))
    return (len(weave.keyframes), weave.keyframes.__getitem__) if weave.run() else None


def _reeled(skeleton: Skeleton, start: Floats, end: Floats) -> Keyframes:
    """Take both drawings to the canonical one. From the centre, there are at most n/2 levels."""
    count, edges = len(start), skeleton.rooting.edges
    shapes = FlagShapes(Decomposition(Rooting(count, edges, centre(count, edges)), "strahler"))
    box = canonical_box(np.array([start, end]), 0.0)
    halves: list[Keyframes] = []
    for drawing in (start, end):
        if plane := plane_of(drawing):
            flat = levelled(drawing, plane)
            steps = half_dance(shapes, flat, box, 1e-4 * box.extent)
            frames = [drawing, flat, *(step.positions for step in steps)]
            halves.append((len(frames), frames.__getitem__))
        else:
            reel = Reel(shapes, drawing, box)
            halves.append((reel.count, reel.keyframe))
    (there, forward), (back, backward) = halves
    return there + back - 1, lambda i: forward(i) if i < there else backward(there + back - 2 - i)


def _in_frame(points: Floats, drawings: Floats) -> Floats:
    """Centre a keyframe and scale it to the drawings' size. That changes only steps' timing."""
    size, current = extent(drawings[0]) / 2 + extent(drawings[1]) / 2, extent(points)
    factor = np.clip(1, 0.9 * size / current, 1.15 * size / current)
    return box_centre(drawings) + (points - box_centre(points)) * factor
