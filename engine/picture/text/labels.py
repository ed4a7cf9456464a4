"""A morph's labels on each frame: carried over from their place in one drawing to the next."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ...base.arrays import Bools, Floats, Ints
from ..camera.playback import Playback
from ..colors.coloring import Colors
from ..colors.fade import colors_on
from ..label_table import RISE, Labels, Plates
from ..mesh import MorphMesh, stops_in
from ..style import THEMES, Theme
from ..timing import eased
from .lettering import Lettering, Text
from .nodes import Nodes
from .poses import Poses
from .turning import turn_with_edges

_MOST_ROWS = 400_000
_MUTED = 0.35
_NEAR_A_STOP = 0.25  # of the way


class _Way(NamedTuple):
    """For each frame, the drawings `before` and `after` it, and how far it is on that way.

    `share` is a column that goes by the time. `moved` goes by the motion, if that is seen face on.
    """

    before: Ints
    after: Ints
    share: Floats
    moved: Floats


def labels_for(
    mesh: MorphMesh,
    letterings: Sequence[Lettering],
    playback: Playback,
    views: Sequence[Floats],
    colors: Colors,
    theme: Theme,
    nodes: Nodes | None,
    least: float,
) -> Labels | None:
    """Make a row for each frame, or for every few, of the labels that show in some drawing.

    `views` has the axes that each drawing is seen along.
    """
    holds, growth = list(playback.holds), playback.vertex_growth
    numbers: dict[Text, int] = {}
    columns = [[numbers.setdefault(text, len(numbers)) for text in row.texts] for row in letterings]
    if not numbers:
        return None
    table, halves = np.zeros((len(holds), 5, len(numbers))), np.zeros(len(numbers), dtype=complex)
    is_shown = np.zeros((len(holds), len(numbers)), dtype=bool)
    for row, (labels, lettering) in enumerate(zip(columns, letterings)):
        table[row][:, labels] = np.vstack([lettering.poses, lettering.leads])
        halves[labels] = lettering.halves
        is_shown[row, labels] = True
    vertices, texts, kinds, italic = zip(*numbers)
    vertex, is_node = np.array(vertices), np.equal(kinds, "node")

    frames = _frames(holds, len(numbers), bool(mesh.period))
    way = _way_on(frames, playback)
    legs, after, share, _ = way
    anchors = np.array([copies[vertex] for copies in mesh.copies])[legs]
    # A text that another replaces at its vertex goes half-way, and not with its vertex.
    was_replaced, will_replace = _replaced(is_shown, zip(vertices, kinds), way)
    trades = was_replaced | will_replace
    opacity = 1.0 * (_are_on(mesh, list(numbers), is_shown, trades, way) & (anchors >= 0))
    muted = np.where(colors.is_muted[:, vertex] & ~is_node, _MUTED * theme.opacity_factor**0.5, 1)
    opacity *= muted[legs] + share * (muted[after] - muted[legs])
    anchors, poses = anchors.clip(0), _poses_on(frames, playback, letterings, table, is_shown, way)
    turn_with_edges(poses, playback, frames, anchors, is_shown & np.equal(kinds, "name"), views)
    grown = growth.at(frames[:, None], anchors) if growth else np.ones(opacity.shape)
    # A plate hides what is behind it, so it swells where text alone would fade.
    opacity *= np.where(is_node, grown > 0, grown)
    poses = poses._replace(size=poses.size * np.where(is_node, grown, 1))
    centres, axes, _ = poses.boxes(0, halves, is_node | np.equal(kinds, "bar"))
    centres -= 1j * RISE * poses.size * is_node
    rows, plates = np.stack([centres.real, centres.imag, np.angle(axes)], axis=-1), None
    if nodes:
        fills = colors_on(frames, anchors, colors.vertices, colors.fades)
        strength = np.where(trades, abs(2 * share - 1), 1)[..., None]
        inks = fills + strength * (_ink_on(fills) - fills)
        plates = Plates(nodes.plates(halves) * is_node, nodes.corner, fills, inks)
    drawings = zip(mesh.drawings, stops_in(mesh))  # in a list, each entry is as good as a tip
    tips = np.concatenate(
        [d.vertices[(d.paths.size == 1) | (s.layout == "indented")] for d, s in drawings]
    )
    ranks = np.where(is_node, 2, np.isin(vertex, tips))
    size = poses.size
    return Labels(frames, anchors, rows, halves, size, opacity, least, ranks, texts, italic, plates)


def _frames(holds: list[tuple[int, int]], count: int, takes_turns: bool) -> Ints:
    first, last = holds[0][0], holds[-1][1]
    stride = 1 + (last - first) * count // _MOST_ROWS
    if takes_turns:  # a label must pass on to the next leg's vertex before that leg moves
        stride = min(stride, max(min(end - start for start, end in holds) // 2, 1))
    return np.arange(first, last + stride, stride)


def _way_on(frames: Ints, playback: Playback) -> _Way:
    holds = np.array(playback.holds)
    legs = np.searchsorted(holds.sum(axis=1)[1:-1] // 2, frames, side="right")
    after = np.minimum(legs + 1, len(holds) - 1)
    leaves, arrives = holds[legs, 1], holds[after, 0]
    share = eased((frames - leaves) / (arrives - leaves).clip(1))
    moved = np.interp(frames, playback.frames, playback._progress) - legs
    is_face_on = np.array([*playback.face_on, False])[legs]
    return _Way(legs, after, share[:, None], np.where(is_face_on, moved, share)[:, None])


def _replaced(is_shown: Bools, keys: Iterable[object], way: _Way) -> tuple[Bools, Bools]:
    """Mark the old and the new labels where one replaces another with its key, on each frame."""
    numbers: dict[object, int] = {}
    groups = np.array([numbers.setdefault(key, len(numbers)) for key in keys])
    is_replaced = np.array([np.isin(groups, groups[row]) & ~row for row in is_shown])
    before, after = way.before, way.after
    return is_shown[before] & is_replaced[after], is_shown[after] & is_replaced[before]


def _are_on(mesh: MorphMesh, texts: list[Text], is_shown: Bools, trades: Bools, way: _Way) -> Bools:
    """Tell which labels are wanted on each frame, given the stops at which each `is_shown`."""
    before, after, share, moved = way
    was, will = is_shown[before], is_shown[after]
    is_on = np.where(share < 0.5, was, will)
    if mesh.changing:
        # A label comes and goes with its vertex. If that stays, it shows near the stop that has
        # room for it.
        vertices = [text.vertex for text in texts]
        is_there = np.array([np.isin(vertices, drawing.vertices) for drawing in mesh.drawings])
        is_near = (was & (moved < _NEAR_A_STOP)) | (will & (moved > 1 - _NEAR_A_STOP))
        lasts = np.where(is_there[before] & is_there[after], is_near | (was & will), was | will)
        is_on = np.where(trades | (share % 1 == 0), is_on, lasts)
    # A name that leaves its box, or enters one, does so half-way.
    old, new = _replaced(is_shown, ((text.vertex, text.text) for text in texts), way)
    return np.where(old | new, np.where(moved < 0.5, old, new), is_on)


def _poses_on(
    frames: Ints,
    playback: Playback,
    letterings: Sequence[Lettering],
    table: Floats,
    is_shown: Bools,
    way: _Way,
) -> Poses:
    """Find each label's pose on each frame. For each stop, the `table` has the poses and leads."""
    before, after, _, moved = way
    heights = np.array([lettering.height for lettering in letterings])
    zooms, was, will = (
        (heights[after] / heights[before])[:, None],
        is_shown[before],
        is_shown[after],
    )
    bearings, headings, gaps, sizes, leads = _between(
        table[before], table[after], was, will, moved, zooms
    )
    if leads.any():
        gaps -= leads * (1 - np.interp(frames, playback.frames, playback._squeezes)[:, None])
    return Poses(bearings, headings, gaps, sizes)


def _between(
    before: Floats, after: Floats, was: Bools, will: Bools, share: Floats, zooms: Floats
) -> Floats:
    """Blend each label's poses in the drawings that it shows in.

    The view grows by the `zooms`. A label that shows at one end only keeps its size on screen.
    """
    factors = np.where(np.arange(5)[:, None] < 2, 1, zooms[:, None])  # of all but the angles
    start = np.where(was[:, None], before, after / factors).transpose(1, 0, 2)
    change = np.where(will[:, None], after, before * factors).transpose(1, 0, 2) - start
    swing = np.angle(np.exp(1j * change[0]))
    # A label that is turned in either drawing turns with its bearing. A level one stays level.
    slant = (change[1] - swing + np.pi / 2) % np.pi - np.pi / 2
    change[:2] = swing, np.where((start[1] == 0) & (change[1] == 0), 0, swing + slant)
    return start + share * change


def _ink_on(fills: Floats) -> Floats:
    """Pick dark or light text, whichever stands out more from each colour."""
    is_bright = fills**2.2 @ (0.21, 0.72, 0.07) > 0.3
    return np.where(is_bright[..., None], THEMES["light"].ink, 1.0)
