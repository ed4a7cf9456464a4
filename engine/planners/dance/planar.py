"""The dance between two flat drawings: each goes to the canonical drawing, where they meet."""

from collections.abc import Iterator

import numpy as np

from ...base.arrays import Floats, box_centre, extent
from ...base.progress import advance
from ...geometry.planes import UP, Plane
from ...model.decomposition import Decomposition
from ...model.rooting import Rooting
from ...model.step_names import StepName
from ...model.tree import Tree
from ...verifier.judge import StepJudge
from ..flags import FlagShapes
from ..steps import Step, there_and_back, without_idle
from .rounds import CanonicalBox, RoundPlanner

_MARGIN = 0.08  # of the input's clearance: how near a sweep may pass a head edge
_LEAST_MARGIN = 1e-6  # of the extent, well above float32's rounding
_STEEP = 0.7  # cosine of the tilt past which the floor is tilted too


def dance(
    tree: Tree,
    paths: Decomposition,
    drawings: list[Floats],
    planes: list[Plane],
    clearances: tuple[float, float],
) -> list[Step]:
    """Plan the dance between two drawings that lie in these planes, with these clearances."""
    if len(tree) == 1:
        return [Step(StepName("Move"), drawings[1])]
    floor = _common_floor(planes)
    frame = np.vstack([floor.axes, floor.normal])
    tilts = [Plane.across(frame @ plane.normal) for plane in planes]
    flats = [levelled(at @ frame.T, tilt) for at, tilt in zip(drawings, tilts)]
    box = canonical_box(np.array(flats), min(clearances))
    if tree.degrees.max() <= 2:
        pole = _one_pole(tree, box) @ frame
        return [Step(StepName("Set the pole"), pole), Step(StepName("Leave the pole"), drawings[1])]

    shapes, judge, halves = FlagShapes(paths), StepJudge(tree.edges), []
    for half, (drawing, flat, clearance) in enumerate(zip(drawings, flats, clearances)):
        margin = max(_MARGIN * clearance, _LEAST_MARGIN * box.extent)
        level_steps = half_dance(shapes, flat, box, margin, half)
        steps = without_idle(drawing, (Step(name, at @ frame) for name, at in level_steps))
        # Turning a tilted drawing level rides along with the first lift, if that leaves room.
        is_tilted = abs(planes[half].normal @ floor.normal) < 1 - 1e-9
        if is_tilted and not judge.accepts(drawing, steps[0].positions, clearance / 40):
            steps.insert(0, Step(StepName("Turn level"), flat @ frame))
        halves.append(steps)
    return there_and_back(halves[0], drawings[1], halves[1])


def half_dance(
    shapes: FlagShapes, flat: Floats, box: CanonicalBox, margin: float, half: int = 0
) -> Iterator[Step]:
    """Yield the dance's steps from a level drawing to the canonical one, and report progress."""
    planner = RoundPlanner(shapes, flat[:, :2], box, margin)
    for step in planner.steps():
        advance("Planning", (half + planner.finished) / 2)
        yield step


def levelled(points: Floats, plane: Plane) -> Floats:
    """Turn a drawing in this plane about its centre, by the least angle, until it is level."""
    if plane.normal[2] == 1:
        return points
    centre = box_centre(points)
    return centre + np.pad((points - centre) @ plane.axes.T, ((0, 0), (0, 1)))


def canonical_box(drawings: Floats, clearance: float) -> CanonicalBox:
    """Choose where the canonical drawing stands, and how tall. A low box looks best. It grows only
    when its rows would be far closer than the input's edges are, and never takes the morph's box
    past 1.5 times the drawings', side or diagonal.
    """
    size = extent(drawings)
    diagonal = float(np.linalg.norm(np.ptp(drawings.reshape(-1, 3), axis=0)))
    wanted = drawings.shape[1] * clearance / 16
    height = min(max(wanted, 0.6 * size), 1.3 * size, 0.95 * diagonal)
    return CanonicalBox(np.append(box_centre(drawings)[:2], drawings[..., 2].min()), size, height)


def _common_floor(planes: list[Plane]) -> Plane:
    """The plane to dance on: level if it can be, and else half-way between the two planes."""
    first, second = (plane.normal for plane in planes)
    return Plane(UP) if min(first[2], second[2]) > _STEEP else Plane.between(first, second)


def _one_pole(tree: Tree, box: CanonicalBox) -> Floats:
    """Stand a tree that is a path upright, as in Theorem 3. From the first instant, the distance
    from a drawing's plane rises along the path, so parallel planes through its vertices keep all
    edges apart.
    """
    depth = Rooting(len(tree), tree.edges, int(tree.degrees.argmin())).depth
    return box.centre + np.outer(depth * (box.height / (len(tree) - 1)), UP)
