"""The verifier's verdict on a morph."""

from collections.abc import Callable
from dataclasses import dataclass, field

from ..base.errors import quoted
from .tree import Tree, edge_name

SAFE_CLEARANCE = 1e-6  # of the rounding scale; Blender's interpolation errs by a fifth of that


@dataclass(frozen=True)
class Crossing:
    """The first contact of two `edges` (indices): at `time`, from 0 to 1, in `step`, from 0.

    In a tree that changes, either may be a vertex without an edge. Its index is then -1, and the
    vertex is in `lone`.

    >>> engine.Crossing(0, 0.5, (1, 1)).describe(engine.Tree("abc", [(0, 1), (1, 2)]))
    "edge 'b'-'c' has length zero at time 0.5 of step 0 (counted from 0)"
    """

    step: int
    time: float
    edges: tuple[int, int]
    lone: tuple[int, ...] = field(default=(), repr=False)

    def describe(self, tree: Tree) -> str:
        """Say what touches and when, with the ids that `tree` has."""
        when = f"at time {self.time:.6g} of step {self.step} (counted from 0)"
        if self.lone:
            names = [f"vertex {quoted(tree.ids[vertex])}" for vertex in self.lone]
            names += [f"edge {edge_name(tree, edge)}" for edge in self.edges if edge >= 0]
            return f"{' meets '.join(names)} {when}"
        return f"{describe_contact(tree, *self.edges)} {when}"


def describe_contact(tree: Tree, first: int, second: int) -> str:
    if first == second:
        return f"edge {edge_name(tree, first)} has length zero"
    adjacent = set(tree.edges[first].tolist()) & set(tree.edges[second].tolist())
    verb = "overlaps" if adjacent else "crosses"
    return f"edge {edge_name(tree, first)} {verb} edge {edge_name(tree, second)}"


class Report:
    """The verifier's result: whether a morph is crossing-free, and by how much.

    `crossing` is None, or one in the first step with any. `clearance` is a number, or a function
    that measures it. `extent` is the size of the morph, against which `tight` judges that.

    >>> engine.Report(None, clearance=1e-9, extent=10.0).tight
    True
    """

    def __init__(
        self, crossing: Crossing | None, clearance: float | Callable[[], float], extent: float
    ) -> None:
        self.crossing = crossing
        self._clearance = clearance
        self._extent = extent

    def __repr__(self) -> str:
        return f"<Report: {self.crossing or 'crossing-free'}>"

    @property
    def crossing_free(self) -> bool:
        return self.crossing is None

    @property
    def clearance(self) -> float:
        """A proven lower bound on how near unrelated parts come. Measured when first read."""
        if callable(self._clearance):
            self._clearance = self._clearance()
        return self._clearance

    @property
    def tight(self) -> bool:
        """Whether the clearance is so small that Blender's playback may round it away."""
        return self.clearance < SAFE_CLEARANCE * self._extent
