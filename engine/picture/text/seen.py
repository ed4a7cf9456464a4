"""A drawing as our camera will see it, for text to be placed in. Points are complex numbers."""

from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats, Ints
from ..boxes import Boxes
from ..camera.views import axes_of, still_tilt, view_of
from ..mesh import MorphMesh, StopDrawing
from ..radii import Radii
from ..style import Style

_MOST_OBSTACLES = 6000


class SeenDrawing(NamedTuple):
    """A drawing as it is seen along `axes`. `frame` is two corners of all that is in view too."""

    points: Floats
    parent: Ints
    beads: Floats
    drawn: Boxes
    dots: Ints  # the vertices that are no bends
    frame: Floats
    aspect: float
    is_flat: bool
    needs_inner_names: bool  # a phylogeny's clades can do without theirs
    axes: Floats
    room: float = 0.93  # the share of the picture's height that captions leave

    @property
    def padding(self) -> float:
        """The space around each label, as a share of its size."""
        return 0.03 if self.is_flat else 0.2

    def height_with(self, points: Floats) -> float:
        """Tell how high the picture must be, in the drawing's units, to hold these points too."""
        points = np.append(self.frame, points)
        height = max(np.ptp(points.imag), np.ptp(points.real) / self.aspect) / 0.9
        return float(height * min(self.aspect, 1) ** 0.5) or 1.0

    def with_obstacles(self, boxes: Boxes) -> "SeenDrawing":
        return self._replace(drawn=self.drawn.joined(boxes))


def as_seen(
    mesh: MorphMesh, drawing: StopDrawing, style: Style, aspect: float, matrix: Floats, radii: Radii
) -> SeenDrawing:
    """Project a drawing, which this `matrix` puts into the world, as our camera will see it."""
    linear = matrix[:3, :3] / (np.linalg.norm(matrix[:3, :3], 2) or 1)
    view = view_of(drawing.points @ linear.T, style)
    if style.camera == "still":
        view = still_tilt(mesh.keyframes @ linear.T, style, mesh.is_face_on), 0.0
    axes = axes_of(*view) @ linear
    everything = mesh.morph.at(drawing.stop) @ axes.T
    in_view = everything[drawing.vertices] if mesh.talk else everything
    low, high = in_view.min(axis=0), in_view.max(axis=0)
    seen = everything[drawing.vertices] - (low + high) / 2
    distance = 2.2 * max((high - low)[0], (high - low)[1] * aspect, mesh.extent / 2)
    points = (seen[:, 0] + 1j * seen[:, 1]) / (1 - seen[:, 2] / distance).clip(0.3)

    a, b = drawing.tree.edges[:: 1 + len(points) // _MOST_OBSTACLES].T
    beads = np.zeros(len(mesh.morph.tree))
    beads[mesh.origins] = radii.radius * radii.beads
    beads, dots_at = beads[drawing.vertices], np.flatnonzero(~drawing.tree.bends)[:_MOST_OBSTACLES]
    tubes = Boxes.along(points[a], points[b], np.minimum(beads[a], beads[b]))
    dots = Boxes.along(points[dots_at], points[dots_at], 0).widened(0.7 * beads[dots_at])
    frame = complex(*(high - low)[:2] / 2) * np.array([-1, 1])
    facts = bool(np.ptp(seen[:, 2]) < 0.02 * mesh.extent), drawing.tree.kind != "phylogeny"
    shapes = beads, tubes.joined(dots), dots_at
    return SeenDrawing(points, drawing.paths.parent, *shapes, frame, aspect, *facts, axes)
