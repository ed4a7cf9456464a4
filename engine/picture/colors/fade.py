"""How colours and thickness pass from one stop to the next."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats, Ints
from ...model.rooting import Rooting
from ..bends import lower_ends
from ..mesh import MorphMesh, StopDrawing
from ..timing import Timing


class Fade(NamedTuple):
    """How a mesh looks before a change. After it, it looks as the next fade begins, or as at last.

    For each vertex, `frames` has the first and the last frame of that change, and `sizes` the
    share of their final radius that its bead and its edges start with. `vertices` and `edges` are
    the colours that they start with.
    """

    frames: Floats
    sizes: Floats
    vertices: Floats
    edges: Floats


def colors_on(frames: Ints, vertices: Ints, last: Floats, fades: Sequence[Fade]) -> Floats:
    """Give the colours of the mesh's `vertices`, of which there is a row for each frame."""
    colors = last[vertices]
    for fade in reversed(fades):
        first, end = np.moveaxis(fade.frames[vertices], -1, 0)
        left = ((end - frames[:, None]) / (end - first).clip(1e-9)).clip(0, 1)
        colors += left[..., None] * (fade.vertices[vertices] - colors)
    return colors


def fade_frames(mesh: MorphMesh, timing: Timing) -> Floats:
    """Give each vertex the frames in which its leg moves, after all has left."""
    morph, rows = mesh.morph, []
    for first, last in pairwise(morph.stops):
        kinds = {step: morph.step_names[step].kind for step in range(first, last)}
        steps = [s for s, kind in kinds.items() if kind not in ("hold", "leave", "arrive")]
        steps = steps or list(kinds)
        rows.append((timing.departures[steps[0]], timing.arrivals[steps[-1] + 1]))
    return np.array(rows, dtype=float)[mesh.legs]


def at_both_ends(
    mesh: MorphMesh, lines: list[Floats], beads: list[Floats]
) -> tuple[Floats, Floats]:
    """Spread the colours of each drawing's `lines` and `beads` over the legs before and after it.

    Returns those of the mesh's vertices and of its edges, each at its leg's start and end. What is
    there at only one of the two has that colour at both.
    """
    vertices, edges = (np.full((2, len(items), 3), np.nan) for items in (mesh.origins, mesh.edges))
    edge_legs = mesh.legs[mesh.edges[:, 0]]
    for leg, copies in enumerate(mesh.copies):
        of_leg, spans = edge_legs == leg, mesh.edge_spans
        for side, drawing in enumerate(mesh.drawings[leg : leg + 2]):
            is_there = of_leg & (spans[:, side] == drawing.stop)
            vertices[side, copies[drawing.vertices]] = beads[leg + side]
            edges[side, is_there] = lines[leg + side][lower_ends(drawing.tree, drawing.paths)]
        start, step = mesh.drawings[leg], mesh.drawings[leg].stop + 1
        if mesh.morph.step_names[start.stop].kind == "hold":
            recut = np.flatnonzero(of_leg & (spans[:, 0] <= step) & (step < spans[:, 1]))
            if found := _stand_ins(mesh, recut, start):
                used, same, lower = found
                vertices[0, used], edges[0, recut] = beads[leg][same], lines[leg][same[lower]]
    vertices, edges = (np.where(np.isnan(both), both[::-1], both) for both in (vertices, edges))
    return vertices, edges


def _stand_ins(mesh: MorphMesh, recut: Ints, start: StopDrawing) -> tuple[Ints, Ints, Ints] | None:
    """Find the vertices that replace a drawing's, unseen, as a leg begins with the `recut` edges.

    Each is exactly where one of the drawing's is, or else on an edge, above one that is. Returns
    them, the drawing's vertex that each stands for, and which of them is each edge's lower end.
    """
    used, ends = np.unique(mesh.edges[recut].ravel(), return_inverse=True)
    at = {point.tobytes(): vertex for vertex, point in enumerate(start.points + 0.0)}
    points = mesh.morph.at(start.stop + 1)[mesh.origins[used]] + 0.0
    same = [at.get(point.tobytes(), -1) for point in points]
    if start.paths.root not in same:
        return None
    rooting = Rooting(len(used), ends.reshape(-1, 2), same.index(start.paths.root))
    for vertex in rooting.order[:0:-1]:
        if same[rooting.parents[vertex]] < 0:
            same[rooting.parents[vertex]] = same[vertex]
    return used, np.array(same), rooting.lower_end
