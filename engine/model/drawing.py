"""A straight-line drawing of a tree, and the stage that drawings are fitted to."""

from __future__ import annotations

import copy
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Floats, box_centre, extent, frozen
from ..base.errors import DrawingError, listed, quoted
from ..base.files import FilePath
from ..writers.node_link import write_node_link
from .node_link import node_link
from .tree import Tree

STAGE = 10.0  # the longest side of a fitted drawing, in Blender units


class Source(NamedTuple):
    """The file that a drawing was read from: its format, and how many trees it holds."""

    format: str
    trees: int


class Drawing:
    """A tree with one point per vertex, or with `positions` None if it has no coordinates.

    Positions are given as (n, 2) or (n, 3) and kept as (n, 3). `notes` are remarks for the
    user on how the input was understood.
    """

    def __init__(
        self, tree: Tree, positions: ArrayLike | None = None, notes: Iterable[str] = ()
    ) -> None:
        self.tree = tree
        self.positions = None if positions is None else _points(tree, positions)
        self.notes = tuple(notes)
        self.source: Source | None = None

    def __repr__(self) -> str:
        return f"<Drawing of {len(self.tree)} vertices, dims={self.dims}>"

    @property
    def dims(self) -> int:
        """0 without coordinates, 2 if all vertices have the same z, else 3. SWC is always 3."""
        if self.positions is None:
            return 0
        is_neuron = self.source is not None and self.source.format == "swc"
        return 3 if is_neuron or (self.positions[:, 2] != self.positions[0, 2]).any() else 2

    def fitted(self) -> Drawing:
        """Centred and scaled uniformly to the stage, as `plan` does by default. Radii follow."""
        if self.positions is None:
            return self
        tree = self.tree
        radii = tree.radii
        if radii is not None and (half := extent(self.positions / 2)):
            tree = copy.copy(tree)
            tree.radii = frozen(radii * (STAGE / 2 / half))
        return Drawing(tree, fitted(self.positions), self.notes)

    def save(self, path: FilePath) -> None:
        """Write a .json or .graphml file."""
        write_node_link(node_link(self.tree, self.positions), path)


def fitted(points: Floats) -> Floats:
    """Centred and scaled uniformly to the stage."""
    centred = points - box_centre(points)
    reach = np.abs(centred).max()
    if reach == 0:
        return centred
    centred = centred / reach  # first, as the extent of huge coordinates overflows
    return centred * (STAGE / extent(centred))


def _points(tree: Tree, positions: ArrayLike) -> Floats:
    try:
        points = np.array(positions, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise DrawingError("Positions must be numbers, two or three for each vertex.") from None
    if points.shape not in ((len(tree), 2), (len(tree), 3)):
        raise DrawingError(
            f"A tree of {len(tree)} vertices needs positions of the shape ({len(tree)}, 2) "
            f"or ({len(tree)}, 3), not {points.shape}."
        )
    bad = np.flatnonzero(~np.isfinite(points).all(axis=1))
    if len(bad):
        raise DrawingError(
            f"A coordinate is NaN or infinite at {listed([quoted(tree.ids[v]) for v in bad])}. "
            "Give every vertex finite coordinates.",
            np.flatnonzero(np.isin(tree.edges, bad).any(axis=1)).tolist(),
        )
    return frozen(np.pad(points, ((0, 0), (0, 3 - points.shape[1]))))
