"""How thick each tube and bead is: as its place in the tree suggests, and the room allows."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ... import engine
from ...options import Style
from ...summary import own_count
from ..blocks.meshes import set_attribute, values_of
from ..morph.plot import Plot, Rest
from .corners import lower_ends, own_below, own_sizes

THICKNESS, SIZE, OWN = "polemorph_thickness", "polemorph_size", "polemorph_is_vertex"
BEAD = 1.7  # a bead's radius, in tube radii
KEPT_APART = 200  # vertices
_MOST_PIECES, _MOST_MEASURED = 4000, 30_000  # edges, to be measured in motion and at rest
_SUNK = 0.85  # a bead of this size does not show through its tube's facets
_THINNEST = 0.0009  # of the extent: about a pixel across, in a draft


class Girth(NamedTuple):
    """`edges` and `beads` are shares of `radius`. `is_apart` if nothing ever touches a stranger."""

    radius: float
    edges: NDArray[Any]
    beads: NDArray[Any]
    is_apart: bool = False


def girth_of(plot: Plot, style: Style, notes: list[str]) -> Girth:
    rest = max(plot.rests, key=lambda rest: len(rest.tree))
    tree, count = rest.tree, own_count(rest.tree)
    limbs = (tree.degrees != 2).sum() + 0.1 * count
    radius = plot.extent * float(np.clip(0.06 / np.sqrt(limbs), 0.001, 0.007))
    is_corner = (tree.degrees == 2) & (tree.bends | (count > KEPT_APART))
    if style.real_radii and (real := _real(plot, rest, style.radius or radius, radius, notes)):
        return real
    if plot.changing:  # its edges are cut and joined on the way, which must not show
        if not style.radius and len(tree.edges) and _is_measurable(tree):
            room = engine.room_around(engine.Morph(tree, [rest.points]), 6 * radius, at_rest=True)
            radius = max(
                min(0.7 * radius, 0.2 * float(np.median(room.edges))), _THINNEST * plot.extent
            )
        return Girth(
            style.radius or radius,
            np.ones(len(plot.edges)),
            np.where(plot.is_own, BEAD, _corner_sizes(plot)),
        )
    beads = np.where(is_corner, _corner_sizes(plot), BEAD) * _swelling(tree)
    if style.radius or not _is_measurable(tree):
        return Girth(style.radius or radius, np.ones(len(tree.edges)), beads)

    report = plot.morph.report
    is_apart = count <= KEPT_APART and len(tree.edges) <= _MOST_PIECES
    is_apart = is_apart and bool(report and report.crossing_free and not report.tight)
    room = engine.room_around(plot.morph, 4 * radius, at_rest=not is_apart, corners=is_corner)
    # The paper's construction, which alone has guides, shrinks each level until subtrees vanish.
    if is_apart and plot.morph.guides and (0.45 * room.edges < _THINNEST * plot.extent).any():
        is_apart = False
        room = engine.room_around(plot.morph, 4 * radius, at_rest=True, corners=is_corner)
    least = 0 if is_apart else _THINNEST * plot.extent / radius
    sizes, lower = own_sizes(tree, rest.paths), lower_ends(tree, rest.paths)
    wanted = 0.5 + 0.5 * np.sqrt(sizes / sizes.max())[lower]
    is_fanned = (tree.degrees[tree.edges].max(axis=1) > 8) & (sizes[lower] == 1)
    # Two things that each take less than half of their room cannot meet.
    edges = np.minimum(
        wanted, np.maximum(0.3 * room.edges, 0.45 * room.edges.clip(0, radius)) / radius
    )
    edges = edges.clip(least) * np.where(is_fanned, 0.6, 1)
    thickest = _thickest_at(tree, edges) if len(edges) else np.ones(1)
    beads = np.minimum(beads * thickest, 0.49 * room.vertices / radius)
    return Girth(
        radius, edges, beads if is_apart else np.maximum(beads, _SUNK * thickest), is_apart
    )


def set_girth(mesh: Any, plot: Plot, girth: Girth) -> None:
    set_attribute(mesh, THICKNESS, "FLOAT", np.maximum(girth.edges, 1e-9), "EDGE")
    set_attribute(mesh, SIZE, "FLOAT", np.maximum(girth.beads, 1e-9))
    set_attribute(mesh, OWN, "FLOAT", plot.is_own)


def girth_on(mesh: Any, radius: float) -> Girth:
    """As in the modifier, a share that is missing or 0 counts as 1."""
    shares = []
    for name, count in ((THICKNESS, len(mesh.edges)), (SIZE, len(mesh.vertices))):
        own = values_of(mesh, name, "FLOAT")
        shares.append(np.ones(count) if own is None or len(own) != count else own + (own == 0))
    return Girth(radius, shares[0], shares[1])


def _corner_sizes(plot: Plot) -> NDArray[Any]:
    """A bead fills a sharp corner. Along an arc it must stay inside, or the arc looks ribbed."""
    sharpest = np.zeros(len(plot.origins))
    for points in plot.at_stops():
        spans = np.diff(points[plot.edges], axis=1)
        spokes = spans / np.linalg.norm(spans, axis=2, keepdims=True).clip(1e-30) * [[1], [-1]]
        pulls = [
            np.bincount(plot.edges.ravel(), spokes[..., i].ravel(), len(points)) for i in range(3)
        ]
        sharpest = np.maximum(sharpest, np.linalg.norm(pulls, axis=0))
    return np.where(sharpest > 0.35, 1, _SUNK)


def _is_measurable(tree: engine.Tree) -> bool:
    """The work grows with the square of each degree."""
    return len(tree.edges) <= _MOST_MEASURED and (tree.degrees**2).sum() < 1e6


def _thickest_at(tree: engine.Tree, edges: NDArray[Any]) -> NDArray[Any]:
    thickest = np.zeros(len(tree))
    np.maximum.at(thickest, tree.edges, edges[:, None])
    return thickest


def _swelling(tree: engine.Tree) -> Any:
    """A soma shows even without real radii."""
    if tree.radii is None or not (tree.radii > 0).any():
        return 1
    typical = np.median(tree.radii[tree.radii > 0])
    return np.clip(np.nan_to_num(tree.radii / typical).clip(0) ** 0.5, 1, 3)


def _real(plot: Plot, rest: Rest, radius: float, unit: float, notes: list[str]) -> Girth | None:
    radii = rest.tree.radii
    if plot.changing or radii is None or not (radii > 0).any():
        notes.append("The real radii are not shown, as the tree has none or changes.")
        return None
    if np.nanmedian(radii) > 0.05 * plot.extent:
        notes.append("The real radii are not shown: they are too large for this drawing's units.")
        return None
    radii = np.nan_to_num(radii)[own_below(rest.tree, rest.paths)]
    least = 0.5 * _THINNEST * plot.extent
    if thin := int((radii[~rest.tree.bends] < least).sum()):
        notes.append(f"At {thin:,} vertices the real radius would not show, and is drawn thicker.")
    shares = radii.clip(least) / unit
    return Girth(radius, shares[lower_ends(rest.tree, rest.paths)], shares)
