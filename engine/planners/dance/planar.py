"""The dance between two flat drawings: each goes to the canonical drawing, where they meet."""

from __future__ import annotations

import numpy as np

from ...arrays import Floats, box_centre, extent
from ...decomposition import Decomposition
from ...progress import advance
from ...rooting import Rooting
from ...tree import Tree
from ..flags import FlagShapes
from ..steps import Step, there_and_back, without_idle
from .rounds import Dancer, Stage

_MARGIN = 0.08  # of the input's clearance: how near a sweep may pass a stalk
_LEAST_MARGIN = 1e-6  # of the extent, well above float32's rounding


def dance(
    tree: Tree, paths: Decomposition, start: Floats, end: Floats, clearances: tuple[float, float]
) -> list[Step]:
    """Both drawings lie in horizontal planes, with these clearances."""
    if len(tree) == 1:
        return [Step("Move", end)]
    stage = stage_for(np.array([start, end]), min(clearances))
    floor = (start[0, 2] + end[0, 2]) / 2
    if tree.degrees.max() <= 2:
        return _through_one_pole(tree, stage, floor, end)
    shapes = FlagShapes(paths)
    halves = []
    for half, drawing in enumerate((start, end)):
        margin = max(_MARGIN * clearances[half], _LEAST_MARGIN * stage.extent)
        dancer = Dancer(shapes, drawing[:, :2], stage, margin)
        steps = []
        for name, positions in dancer.steps():
            advance("Planning", (half + dancer.finished) / 2)
            steps.append(Step(name, np.add(positions, (0, 0, floor)).astype(np.float32)))
        halves.append(without_idle(drawing, steps))
    return there_and_back(halves[0], end, halves[1])


def stage_for(drawings: Floats, clearance: float) -> Stage:
    """A low stage looks best. It grows only when its rows would be far closer than the input's
    edges are, and never takes the morph's box past 1.5 times the drawings', side or diagonal.
    """
    size = extent(drawings)
    diagonal = float(np.linalg.norm(np.ptp(drawings.reshape(-1, 3), axis=0)))
    wanted = drawings.shape[1] * clearance / 16
    height = min(max(wanted, 0.6 * size), 1.3 * size, 0.95 * diagonal)
    return Stage(box_centre(drawings)[:2], size, height)


def _through_one_pole(tree: Tree, stage: Stage, floor: float, end: Floats) -> list[Step]:
    """Theorem 3. From the first instant, heights rise along the path, so horizontal planes
    through its vertices keep all edges apart.
    """
    depth = Rooting(len(tree), tree.edges, int(tree.degrees.argmin())).depth
    pole = np.tile([*stage.centre, floor], (len(tree), 1))
    pole[:, 2] += depth * (stage.height / (len(tree) - 1))
    return [Step("Set the pole", pole), Step("Leave the pole", end)]
