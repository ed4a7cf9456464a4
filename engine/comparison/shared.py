"""What two trees share, however that was found."""

from typing import NamedTuple

from ..base.arrays import Ints
from ..base.labels import plain_name
from ..model.tree import Tree


class Agreement(NamedTuple):
    """The vertices and edges that two trees share, and which pieces of them move.

    Shared vertex i is `vertices[0][i]` in one tree and `vertices[1][i]` in the other. `edges` join
    them into a forest, and each is a path in both trees. `piece` is 0 for what stays, and numbers
    the pieces that move, largest first. A piece need not be a part of that forest: a polytomy that
    is resolved cuts edges but moves nothing, and a new root does the reverse. `only_rerooted` says
    that nothing moves but for the root.
    """

    vertices: tuple[Ints, Ints]
    edges: Ints
    piece: Ints
    by: str  # what matched the vertices: "ids", "names", "tips" or "edits"
    root_moved: bool = False
    only_rerooted: bool = False
    resolved: int = 0  # polytomies
    collapsed: int = 0


def plain_names(tree: Tree) -> list[str]:
    return list(map(plain_name, tree.names))
