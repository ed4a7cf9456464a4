"""What is wrong with a drawing whose edges touch, and how to tell the user."""

import numpy as np

from ..base.arrays import Bools, Floats, Ints, dots, extent, is_far_from_origin, norms
from ..base.errors import CertificationError, DrawingError, PoleMorphError, counted, listed
from ..geometry.planes import plane_of
from ..geometry.proximity import closest_points
from ..model.report import describe_contact
from ..model.tree import Tree
from ..verifier.exact import segments_meet
from ..verifier.keyframes import contacts

FIT_IT = "It is far from the origin, so fit it to the stage (Fit to Stage, or no --no-fit)"
_MOST_COUNTED = 5000


class Faults:
    """The `pairs` of edges that touch in `rounded`, the float32 form of the drawing `exact`.

    `depth` is how far an end must move, as a share of the extent, to undo each contact.
    """

    def __init__(self, tree: Tree, exact: Floats, rounded: Floats) -> None:
        self._tree, self._exact = tree, exact
        if plane := plane_of(exact):  # rounding a tilted drawing makes its crossings miss by a hair
            rounded = np.pad(rounded @ plane.axes.T, ((0, 0), (0, 1))).astype(np.float32)
        found = contacts(tree.edges, rounded[None], _MOST_COUNTED)
        self.pairs: Ints = np.array(found, dtype=int).reshape(-1, 3)[:, 1:]

        a0, a1, b0, b1 = exact[tree.edges[self.pairs].reshape(-1, 4).T]
        ends = ((a0, b0, b1), (a1, b0, b1), (b0, a0, a1), (b1, a0, a1))
        gaps = [norms(closest_points(point, point, start, stop)[2]) for point, start, stop in ends]
        self.depth: Floats = np.min(gaps, axis=0) / (extent(exact) or 1)
        sides = [np.cross(stop - start, point - start) for point, start, stop in ends]
        straddle = (dots(sides[0], sides[1]) < 0) & (dots(sides[2], sides[3]) < 0)
        proper: Bools = straddle & (self.depth > 1e-12)
        self._crossings = self.pairs[proper] if proper.any() else self.pairs

    @property
    def count(self) -> str:
        """The number of proper crossings or, if there are none, of contacts, in words."""
        is_capped = len(self.pairs) == _MOST_COUNTED
        return "at least " * is_capped + counted(len(self._crossings), "crossing")

    def refusal(self, name: str) -> DrawingError:
        """The error that names the crossings of the drawing called `name`."""
        named = [describe_contact(self._tree, *pair) for pair in self._crossings.tolist()]
        cause = f"The {name} has {self.count}: {listed(named, 3)}."
        remedy = "Lift them into bridges with the repair option (--repair), or use a layout."
        edges = np.unique(self._crossings).tolist()
        error = DrawingError(f"{cause} {remedy}", edges, options=["repair"])
        error._cause = cause
        return error

    def error_for(self, name: str) -> PoleMorphError:
        """The error to raise: it blames float32, not the drawing, if only rounding made contact."""
        exact = self._exact
        if any(_touch(exact, *self._tree.edges[pair].tolist()) for pair in self.pairs):
            return self.refusal(name)
        more_room = "Use a layout with more room, such as radial, or a smaller tree"
        remedy = FIT_IT if is_far_from_origin(exact) else more_room
        contacts = (describe_contact(self._tree, *pair) for pair in self.pairs[:1])
        example = "".join(f"Once rounded, {contact}. " for contact in contacts)
        return CertificationError(
            f"No morph can be certified: the {name} is finer than Blender's float32 can hold. "
            f"{example}{remedy}."
        )


def _touch(points: Floats, first: list[int], second: list[int]) -> bool:
    """Whether two edges touch exactly, other than at a vertex that they share."""
    only_first = [vertex for vertex in first if vertex not in second]
    only_second = [vertex for vertex in second if vertex not in first]
    if len(only_first) == 2:
        tests = [first + second]
    elif only_first:  # neighbours: either far end on the other edge
        tests = [only_first * 2 + second, only_second * 2 + first]
    else:  # a lone edge: one end on the other
        tests = [[first[0]] * 2 + [first[1]] * 2]
    return any(segments_meet(points[np.array([ends, ends])]) for ends in tests)
