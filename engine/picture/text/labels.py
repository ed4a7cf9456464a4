"""A morph's labels: placed anew in each drawing, and carried over from one to the next."""

from typing import NamedTuple

import numpy as np

from ...base.arrays import Bools, Floats, Ints
from ..camera.views import axes_of, still_tilt, view_of
from ..growth import Growth
from ..mesh import MorphMesh, StopDrawing
from ..radii import Radii
from ..style import THEMES, Style
from ..timing import eased
from .boxes import Boxes
from .measuring import Measure
from .placement import FEW, Poses, SeenDrawing, place
from .wording import in_two_lines, names_in

_OF_MANY = 40  # labels in a large tree
_ENOUGH = 8  # named clades, for a large tree to need no sample of its tips
_MOST_ROWS, _MOST_OBSTACLES = 400_000, 6000
_MUTED = 0.35
_HARD_TO_READ = 0.016  # of the picture's height


class Labels(NamedTuple):
    """A morph's labels, in the theme's ink, with a row for each of some evenly spaced `frames`.

    A label faces the camera, and follows the mesh's vertex in `anchors`. `poses` has x and y from
    there to its centre, and its turn. `halves` is half its width plus i times half its height, to
    be multiplied by `sizes`. `opacity` holds where nothing covers it. A slanted view shrinks labels
    with the drawing, but at most to the share `least`. `texts` may be `italic`.

    >>> labels = engine.present(engine.plan(engine.read("primates.nwk"))).labels
    >>> labels.poses.shape == (len(labels.frames), len(labels.texts), 3)
    True
    """

    frames: Ints
    anchors: Ints
    poses: Floats
    halves: Floats
    sizes: Floats
    opacity: Floats
    least: float
    texts: tuple[str, ...] = ()
    italic: tuple[bool, ...] = ()


class Surroundings(NamedTuple):
    """What the labels have to fit in with. `is_muted` is by stop and morph's vertex."""

    style: Style
    aspect: float
    matrix: Floats
    radii: Radii
    is_muted: Bools
    vertex_growth: Growth | None


class _Placed(NamedTuple):
    """Labels in one wording. `table` has their poses in each drawing, and `sizes` how they look."""

    texts: list[str]
    halves: Floats
    table: Floats
    is_shown: Bools
    sizes: Floats


def labels_for(
    mesh: MorphMesh, holds: list[tuple[int, int]], around: Surroundings, measure: Measure
) -> tuple[Labels | None, list[Floats]]:
    """Choose, place and time the labels. Also returns points around those of each drawing."""
    style, drawings = around.style, mesh.drawings
    if style.labels is not None and style.labels <= 0:
        return None, []
    with_keys, stressed = bool(mesh.changing and not mesh.talk), _stressed(mesh)
    rows = zip(drawings[: None if mesh.changing else 1], stressed)
    names = [names_in(drawing, with_keys, ranks) for drawing, ranks in rows]
    texts = {
        int(d.vertices[v]): text for d, named in zip(drawings, names) for v, text in named.items()
    }
    if not texts:
        return None, []
    vertices, names = np.array(list(texts)), names * (len(drawings) // len(names))
    tips = np.concatenate([drawing.vertices[drawing.paths.size == 1] for drawing in drawings])
    is_italic = np.isin(vertices, tips) & style.italic
    seen, axes = zip(*(_as_seen(mesh, drawing, around) for drawing in drawings))

    def placed(wording: list[str]) -> _Placed:
        halves, number = _halves(wording, is_italic, measure), {v: i for i, v in enumerate(texts)}
        table, sizes = np.zeros((len(drawings), 4, len(texts))), []
        is_shown = np.zeros((len(drawings), len(texts)), dtype=bool)
        for row, (drawing, named) in enumerate(zip(drawings, names)):
            candidates = np.array(list(named), dtype=int)
            chosen, most = _worth_naming(drawing, candidates, stressed[row], style.labels)
            if labels := [number[vertex] for vertex in drawing.vertices[chosen].tolist()]:
                size, poses, is_shown[row, labels] = place(seen[row], chosen, halves[labels], most)
                table[row][:, labels] = poses
                sizes.append(size)
        return _Placed(wording, halves, table, is_shown, np.array(sizes))

    best, narrow = placed(list(texts.values())), list(map(in_two_lines, texts.values()))
    if (best.sizes < _HARD_TO_READ).any() and len(texts) <= 2 * FEW and narrow != best.texts:
        best = min(best, placed(narrow), key=lambda trial: (1 / trial.sizes).sum())
    if not best.is_shown.any():
        return None, []
    if (
        mesh.changing and not mesh.talk
    ):  # a smaller label lies within the larger, so all can take the least size
        sizes = best.table[:, 3]
        sizes[:] = sizes.clip(0, sizes[best.is_shown.any(axis=1)].max(axis=1).min())
    bounds = [
        _bounds(mesh.morph.at(d.stop)[vertices], Poses(*poses).boxes(0, best.halves), shown, view)
        for d, poses, shown, view in zip(drawings, best.table, best.is_shown, axes)
    ]
    least = 0.55 if all(view[2, 2] > 0.999 for view in axes) else 1.0
    return _timed(best, vertices, is_italic, mesh, holds, around, least), bounds


def _halves(texts: list[str], is_italic: Bools, measure: Measure) -> Floats:
    halves = np.zeros(len(texts), dtype=complex)
    for use, chosen in (("label", ~is_italic), ("italic", is_italic)):
        if chosen.any():
            halves[chosen] = np.dot(
                measure([t for t, c in zip(texts, chosen) if c], use), (0.5, 0.5j)
            )
    return halves


def _timed(
    placed: _Placed,
    vertices: Ints,
    is_italic: Bools,
    mesh: MorphMesh,
    holds: list[tuple[int, int]],
    around: Surroundings,
    least: float,
) -> Labels:
    """Make a row for each frame, or for every few, of the labels that show in some drawing."""
    used = np.flatnonzero(placed.is_shown.any(axis=0))
    first, last, halves = holds[0][0], holds[-1][1], placed.halves[used]
    stride = 1 + (last - first) * len(used) // _MOST_ROWS
    if mesh.period:  # a label must pass on to the next leg's vertex before that leg moves
        stride = min(stride, max(min(end - start for start, end in holds) // 2, 1))
    frames = np.arange(first, last + stride, stride)
    muted = _MUTED * THEMES[around.style.theme].opacity_factor ** 0.5
    poses, anchors, opacity = _between_drawings(
        placed.table[..., used],
        placed.is_shown[:, used],
        np.where(around.is_muted[:, vertices[used]], muted, 1),
        vertices[used],
        mesh,
        np.array(holds),
        frames,
    )
    if around.vertex_growth:
        opacity *= around.vertex_growth.at(frames[:, None], anchors)
    centres, axes, _ = poses.boxes(0, halves)
    table = np.stack([centres.real, centres.imag, np.angle(axes)], axis=-1)
    texts, italic = tuple(placed.texts[label] for label in used), tuple(is_italic[used].tolist())
    return Labels(frames, anchors, table, halves, poses.size, opacity, least, texts, italic)


def _stressed(mesh: MorphMesh) -> list[Ints]:
    """Rank each drawing's vertices: 2 for a triangle's label, 1 for what is highlighted, else 0."""
    ranks = [np.zeros(len(drawing.vertices), dtype=int) for drawing in mesh.drawings]
    for row, drawing, stop in zip(ranks, mesh.drawings, mesh.talk):
        row[np.isin(drawing.vertices, stop.highlighted or ())] = 1
        row[np.isin(drawing.vertices, [corners[2] for corners in stop.triangles.values()])] = 2
    return ranks


def _worth_naming(
    drawing: StopDrawing, named: Ints, stressed: Ints, most: int | None
) -> tuple[Ints, int]:
    """Pick the vertices to try labels on, and how many of them to show at most."""
    if most or (drawing.paths.size == 1).sum() <= FEW:
        return named, most or len(named)
    is_clade, is_stressed = drawing.paths.size[named] > 1, stressed[named] > 0
    if is_clade.sum() < _ENOUGH:
        return named, _OF_MANY
    return named[is_clade | is_stressed], _OF_MANY + min(int(is_stressed.sum()), _OF_MANY)


def _as_seen(
    mesh: MorphMesh, drawing: StopDrawing, around: Surroundings
) -> tuple[SeenDrawing, Floats]:
    """Project a drawing as our camera will see it. Also returns the picture's axes."""
    linear, style = around.matrix[:3, :3], around.style
    linear = linear / (np.linalg.norm(linear, 2) or 1)
    view = view_of(drawing.points @ linear.T, style)
    if style.camera == "still":
        view = still_tilt(mesh.keyframes @ linear.T, style, mesh.is_face_on), 0.0
    axes = axes_of(*view) @ linear
    everything = mesh.morph.at(drawing.stop) @ axes.T
    in_view = everything[drawing.vertices] if mesh.talk else everything
    low, high = in_view.min(axis=0), in_view.max(axis=0)
    seen = everything[drawing.vertices] - (low + high) / 2
    distance = 2.2 * max((high - low)[0], (high - low)[1] * around.aspect, mesh.extent / 2)
    points = (seen[:, 0] + 1j * seen[:, 1]) / (1 - seen[:, 2] / distance).clip(0.3)

    radii, (a, b) = around.radii, drawing.tree.edges[:: 1 + len(points) // _MOST_OBSTACLES].T
    beads = np.zeros(len(mesh.morph.tree))
    beads[mesh.origins] = radii.radius * radii.beads
    beads, dots_at = beads[drawing.vertices], np.flatnonzero(~drawing.tree.bends)[:_MOST_OBSTACLES]
    tubes = Boxes.along(points[a], points[b], np.minimum(beads[a], beads[b]))
    dots = Boxes.along(points[dots_at], points[dots_at], 0).widened(0.7 * beads[dots_at])
    drawn = Boxes(*map(np.concatenate, zip(tubes, dots)))
    frame = complex(*(high - low)[:2] / 2) * np.array([-1, 1])
    margin = 0.03 if np.ptp(seen[:, 2]) < 0.02 * mesh.extent else 0.2
    parent, aspect = drawing.paths.parent, around.aspect
    shapes, needs_inner_names = (beads, drawn, dots_at), drawing.tree.kind != "phylogeny"
    return SeenDrawing(points, parent, *shapes, frame, aspect, margin, needs_inner_names), axes


def _bounds(anchors: Floats, boxes: Boxes, is_shown: Bools, axes: Floats) -> Floats:
    """Find the leftmost, lowest, rightmost and highest corner of the labels that are shown."""
    corners = boxes.take(is_shown).corners()[..., None]
    points = (anchors[is_shown] + corners.real * axes[0] + corners.imag * axes[1]).reshape(-1, 3)
    seen = points @ axes[:2].T
    return points[[*seen.argmin(axis=0), *seen.argmax(axis=0)]] if len(points) else points


def _between_drawings(
    table: Floats,
    is_shown: Bools,
    strengths: Floats,
    vertices: Ints,
    mesh: MorphMesh,
    holds: Ints,
    frames: Ints,
) -> tuple[Poses, Ints, Floats]:
    """Find each label's pose on each frame, its vertex in the mesh, and how strong it is."""
    legs = np.searchsorted(holds.sum(axis=1)[1:-1] // 2, frames, side="right")
    after = np.minimum(legs + 1, len(table) - 1)
    leaves, arrives = holds[legs, 1], holds[after, 0]
    share = eased((frames - leaves) / (arrives - leaves).clip(1))
    share, was, will = share[:, None], is_shown[legs], is_shown[after]
    start = np.where(was[:, None], table[legs], table[after]).transpose(1, 0, 2)
    change = np.where(will, table[after].transpose(1, 0, 2), start) - start
    swing = np.angle(np.exp(1j * change[0]))
    # A label that is turned in either drawing turns with its bearing. A level one stays level.
    slant = (change[1] - swing + np.pi / 2) % np.pi - np.pi / 2
    change[:2] = swing, np.where((start[1] == 0) & (change[1] == 0), 0, swing + slant)
    anchors = np.array([copies[vertices] for copies in mesh.copies])[legs]
    is_wanted = np.where(share < 0.5, was, will) | (
        (was | will) & bool(mesh.changing) & (share % 1 > 0)
    )
    strength = strengths[legs] + share * (strengths[after] - strengths[legs])
    return (
        Poses(*(start + share * change)),
        anchors.clip(0),
        strength * (is_wanted & (anchors >= 0)),
    )
