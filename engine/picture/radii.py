"""How thick each tube and bead is: as its place in the tree suggests, and the room allows."""

from typing import NamedTuple

import numpy as np

from ..analysis.room import room_around
from ..base.arrays import Bools, Floats
from ..model.morph import Morph
from ..model.tree import Tree
from .bends import lower_ends, subtree_sizes, vertex_count, vertices_below_bends
from .mesh import MorphMesh, StopDrawing, stops_in
from .style import Style

_BEAD = 1.7  # a bead's radius, in tube radii
_KEPT_APART = 200  # vertices
_MOST_PIECES, _MOST_MEASURED = 4000, 30_000  # edges, to be measured in motion and at rest
_THINNER = {"chart": 0.28, "indented": 0.5}  # by layout: there, edges only lead to the text
_SUNK = 0.85  # a bead of this size does not show through its tube's facets
_THINNEST = 0.0009  # of the extent: about a pixel across, in a draft


class Radii(NamedTuple):
    """How thick a mesh is drawn: its `edges` and its vertices' `beads`, in shares of `radius`.

    If it `is_apart`, no tube or bead ever touches one that it shares no vertex with.

    >>> engine.present(engine.plan(*engine.example("random", 20))).radii.is_apart
    True
    """

    radius: float
    edges: Floats
    beads: Floats
    is_apart: bool = False


def radii_for(mesh: MorphMesh, style: Style, at_stops: Floats | None, notes: list[str]) -> Radii:
    """Size the tubes and beads as the style asks, or to suit the tree or a talk's `at_stops`."""
    drawing = max(mesh.drawings, key=lambda drawing: len(drawing.tree))
    tree, count = drawing.tree, vertex_count(drawing.tree)
    radius = _usual_radius(mesh, tree)
    is_corner = (tree.degrees == 2) & (tree.bends | (count > _KEPT_APART))
    if style.real_radii and (
        real := _real_radii(mesh, drawing, style.radius or radius, radius, notes)
    ):
        return real
    if mesh.changing:  # its edges are cut and joined on the way, which must not show
        edges, beads = (
            np.ones(len(mesh.edges)),
            np.where(mesh.is_vertex, _BEAD, _corner_sizes(mesh)),
        )
        if at_stops is None:
            return Radii(style.radius or _at_rest(mesh, drawing), edges, beads)
        shares = at_stops[mesh.legs + 1] / at_stops.max()
        middles = [corners[2] for stop in mesh.talk for corners in stop.triangles.values()]
        in_fill = np.where(np.isin(mesh.origins, middles), 1e-3, 1)
        edges = (shares * in_fill)[mesh.edges].min(axis=1)
        return Radii(float(at_stops.max()), edges, shares * in_fill * beads)
    beads = np.where(is_corner, _corner_sizes(mesh), _BEAD) * _soma_factors(tree)
    if style.radius or not _is_measurable(tree):
        return Radii(style.radius or radius, np.ones(len(tree.edges)), beads)
    return _within_room(mesh, drawing, radius, beads, is_corner)


def radii_at_stops(mesh: MorphMesh, style: Style) -> Floats:
    """Find the tubes' radius at each stop of a talk, as a clade alone has room for thicker ones."""
    return np.array([style.radius or _at_rest(mesh, drawing) for drawing in mesh.drawings])


def _usual_radius(mesh: MorphMesh, tree: Tree) -> float:
    branches = (tree.degrees != 2).sum() + 0.1 * vertex_count(tree)
    share = float(np.clip(0.06 / np.sqrt(branches), 0.001, 0.007))
    thinning = min(_THINNER.get(stop.layout, 1) for stop in stops_in(mesh))
    return mesh.extent * max(thinning * share, 0.001)


def _at_rest(mesh: MorphMesh, drawing: StopDrawing) -> float:
    """Find one radius for all tubes of a drawing, which most of them have room for."""
    tree, radius = drawing.tree, _usual_radius(mesh, drawing.tree)
    if not (len(tree.edges) and _is_measurable(tree)):
        return radius
    room = room_around(Morph(tree, [drawing.points]), 6 * radius, at_rest=True)
    # In a talk, a few branches of length zero must not thin the lines from one stop to the next.
    least = max(_THINNEST * mesh.extent, 0.4 * radius * bool(mesh.talk))
    return max(min(0.7 * radius, 0.2 * float(np.median(room.edges))), least)


def _within_room(
    mesh: MorphMesh, drawing: StopDrawing, radius: float, beads: Floats, is_corner: Bools
) -> Radii:
    """Taper the tubes towards the tips, and thin tubes and beads to the room that they have."""
    tree, report = drawing.tree, mesh.morph.report
    is_apart = vertex_count(tree) <= _KEPT_APART and len(tree.edges) <= _MOST_PIECES
    is_apart = is_apart and bool(report and report.crossing_free and not report.tight)
    room = room_around(mesh.morph, 4 * radius, at_rest=not is_apart, corners=is_corner)
    # The paper's construction, which alone has guides, shrinks each level until subtrees vanish.
    if is_apart and mesh.morph.guides and (0.45 * room.edges < _THINNEST * mesh.extent).any():
        is_apart = False
        room = room_around(mesh.morph, 4 * radius, at_rest=True, corners=is_corner)
    least = 0 if is_apart else _THINNEST * mesh.extent / radius
    sizes, lower = subtree_sizes(tree, drawing.paths), lower_ends(tree, drawing.paths)
    wanted = 0.5 + 0.5 * np.sqrt(sizes / sizes.max())[lower]
    is_fanned = (tree.degrees[tree.edges].max(axis=1) > 8) & (sizes[lower] == 1)
    # Two things that each take less than half of their room cannot meet.
    edges = np.minimum(
        wanted, np.maximum(0.3 * room.edges, 0.45 * room.edges.clip(0, radius)) / radius
    )
    edges = edges.clip(least) * np.where(is_fanned, 0.6, 1)
    thickest = _thickest_at(tree, edges) if len(edges) else np.ones(1)
    beads = np.minimum(beads * thickest, 0.49 * room.vertices / radius)
    return Radii(
        radius, edges, beads if is_apart else np.maximum(beads, _SUNK * thickest), is_apart
    )


def _corner_sizes(mesh: MorphMesh) -> Floats:
    """Size beads to fill sharp corners, and to stay inside arcs, which would else look ribbed."""
    sharpest = np.zeros(len(mesh.origins))
    for points in mesh.points_at_stops():
        spans = np.diff(points[mesh.edges], axis=1)
        directions = spans / np.linalg.norm(spans, axis=2, keepdims=True).clip(1e-30) * [[1], [-1]]
        pulls = [
            np.bincount(mesh.edges.ravel(), directions[..., i].ravel(), len(points))
            for i in range(3)
        ]
        sharpest = np.maximum(sharpest, np.linalg.norm(pulls, axis=0))
    return np.where(sharpest > 0.35, 1, _SUNK)


def _is_measurable(tree: Tree) -> bool:
    """Whether its room is quick to measure. The work grows with the square of each degree."""
    return len(tree.edges) <= _MOST_MEASURED and (tree.degrees**2).sum() < 1e6


def _thickest_at(tree: Tree, edges: Floats) -> Floats:
    thickest = np.zeros(len(tree))
    np.maximum.at(thickest, tree.edges, edges[:, None])
    return thickest


def _soma_factors(tree: Tree) -> Floats | int:
    """Enlarge the beads of vertices with large radii, so that a soma shows without real radii."""
    if tree.radii is None or not (tree.radii > 0).any():
        return 1
    typical = np.median(tree.radii[tree.radii > 0])
    return np.clip(np.nan_to_num(tree.radii / typical).clip(0) ** 0.5, 1, 3)


def _real_radii(
    mesh: MorphMesh, drawing: StopDrawing, radius: float, unit: float, notes: list[str]
) -> Radii | None:
    """Take the radii from the file, or say in a note why they cannot be shown."""
    radii = drawing.tree.radii
    if mesh.changing or radii is None or not (radii > 0).any():
        notes.append("The real radii are not shown, as the tree has none or changes.")
        return None
    if np.nanmedian(radii) > 0.05 * mesh.extent:
        notes.append("The real radii are not shown: they are too large for this drawing's units.")
        return None
    radii = np.nan_to_num(radii)[vertices_below_bends(drawing.tree, drawing.paths)]
    least = 0.5 * _THINNEST * mesh.extent
    if thin := int((radii[~drawing.tree.bends] < least).sum()):
        notes.append(f"At {thin:,} vertices the real radius would not show, and is drawn thicker.")
    shares = radii.clip(least) / unit
    return Radii(radius, shares[lower_ends(drawing.tree, drawing.paths)], shares)
