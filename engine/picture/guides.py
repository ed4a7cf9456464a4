"""The teaching view: the paper's cones, planes, annuli and cylinders, while they are in use."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats, Ints
from .bends import subtree_sizes
from .colors.structure import by_path
from .marks import Faces, Lines, Mark
from .mesh import MorphMesh
from .style import Theme
from .timing import Timing

_SEGMENTS = 64
_OPACITY = {"pole": 0.12, "inner cone": 0.1, "annulus": 0.1, "cylinder": 0.06}  # the others 0.03
_CONES = ("inner cone", "outer cone")


class GuideShape(NamedTuple):
    """Translucent quads, or wires of a `radius`, shown from the `first_step` for their timing.

    Cones are far larger than the drawing until it has widened, so the camera does not frame them.
    """

    kind: str
    first_step: int
    timing: Timing
    keyframes: Floats
    color: Floats
    opacity: float
    edges: Ints
    quads: Ints
    radius: float
    is_framed: bool


def guide_mark(guide: GuideShape, ease: bool) -> Mark:
    return Mark(
        guide.kind,
        guide.timing,
        lines=Lines(guide.keyframes, guide.edges, guide.radius) if guide.radius else None,
        faces=None if guide.radius else Faces(guide.keyframes, guide.quads),
        color=guide.color,
        opacity=guide.opacity,
        ease=ease,
        shown=(guide.timing.departures[0] + 1, guide.timing.departures[-1]),
        is_framed=guide.is_framed,
        role="guide" if guide.is_framed else "cone",
    )


def guide_shapes(
    mesh: MorphMesh, timing: Timing, theme: Theme, radius: float
) -> Iterator[GuideShape]:
    """Yield the paper's shapes in their subtrees' colours, joining those that are alike."""
    tree, paths, groups = mesh.morph.tree, mesh.drawings[0].paths, defaultdict(list)
    colors, nothing = by_path(paths, subtree_sizes(tree, paths), theme), np.zeros(0, dtype=int)
    for kind, vertex, first, rims in mesh.morph.guides:
        color = theme.ink if kind == "pole" else colors[vertex]
        groups[kind, first, len(rims), tuple(color)].append(rims)
    for (kind, first, count, tint), members in groups.items():
        rims = np.stack(members, axis=1)  # keyframe, shape, rim, (x, y, z, radius)
        if kind == "pole":
            points, axes = rims[..., :3], np.arange(2 * rims.shape[1]).reshape(-1, 2)
            parts = [(_OPACITY[kind], axes, nothing, 2.2)]
        else:
            points, edges, quads = _between_circles(rims)
            parts = [(_OPACITY.get(kind, 0.03), nothing, quads, 0), (0.7, edges, nothing, 0.2)]
        for opacity, edges, quads, share in parts:
            yield GuideShape(
                kind=kind,
                first_step=first,
                timing=timing.of_keyframes(range(first, first + count)),
                keyframes=points.reshape(count, -1, 3).astype(np.float32),
                color=np.array(tint),
                opacity=min(opacity * theme.opacity_factor, 0.85),
                edges=edges,
                quads=quads,
                radius=share * radius,
                is_framed=kind not in _CONES,
            )


def _between_circles(rims: Floats) -> tuple[Floats, Ints, Ints]:
    """Make the points and the edges of both circles of every shape, and the quads between them."""
    angles = np.linspace(0, 2 * np.pi, _SEGMENTS, endpoint=False)
    circle = np.column_stack([np.cos(angles), np.sin(angles), 0 * angles])
    points = rims[..., None, :3] + rims[..., None, 3:] * circle
    here = np.arange(points[0].size // 3).reshape(-1, 2, _SEGMENTS)
    after = np.roll(here, -1, axis=2)
    edges = np.stack([here, after], axis=-1).reshape(-1, 2)
    quads = np.stack([here[:, 0], after[:, 0], after[:, 1], here[:, 1]], axis=-1).reshape(-1, 4)
    return points, edges, quads
