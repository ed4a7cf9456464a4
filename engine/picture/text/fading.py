"""Labels that an edge or another label would cover, as the camera sees them, fade out and back."""

from itertools import groupby

import numpy as np

from ...base.arrays import Bools, Floats, Ints
from ..camera.framing import Camera
from ..camera.playback import Playback
from .boxes import Boxes, overlapping_in_rows
from .labels import Labels

_FADE, _SHORTEST = 0.25, 0.9  # seconds: to fade, and the least for which a label comes back
_MOST_EDGES = 1500
_BLOCK = 1 << 19  # pairs of a label and an edge, to look at together


def fade_labels(labels: Labels, playback: Playback, camera: Camera, fps: float) -> Floats:
    """Find the opacity of a morph's `labels` on each of their frames, as a `camera` sees them.

    `playback` is the morph's, at `fps` frames a second. The camera may be any.

    >>> picture = engine.present(engine.plan(engine.read("primates.nwk")))
    >>> float(picture.label_opacity.min()), float(picture.label_opacity.max())  # by this function
    (0.0, 1.0)
    """
    frames, is_wanted = labels.frames, labels.opacity > 0
    is_held = np.isin(frames, np.concatenate([np.arange(a, b + 1) for a, b in playback.holds]))
    is_clear, views = is_wanted.copy(), np.linalg.pinv(camera.matrices)
    views = views[np.searchsorted(camera.frames, frames).clip(0, len(views) - 1)]
    moving = np.flatnonzero(~is_held).tolist()
    legs = [playback._leg_at(frame) for frame in frames.tolist()]
    for (vertices, edges), of_leg in groupby(moving, legs.__getitem__):
        rows, per_row = np.array(list(of_leg)), vertices.stop - vertices.start + len(labels.halves)
        count = min(1 + len(rows) * per_row * len(labels.halves) // _BLOCK, len(rows))
        for block in np.array_split(rows, count):
            seen = _Seen(labels, block, playback, views[block], camera)
            is_clear[block] = seen.uncovered(is_clear[block], edges)
    # A label that passes the vertical turns over to stay upright, which must not be seen.
    is_clear[1:] &= (np.abs(np.diff(labels.poses[..., 2], axis=0)) < np.pi / 2) | is_held[1:, None]
    rate = fps / np.diff(frames).max(initial=1)
    return labels.opacity * _without_blinking(is_clear, is_wanted, is_held, rate)


class _Seen:
    """Labels and vertices in the picture, on some rows of the labels' frames within one leg."""

    def __init__(
        self, labels: Labels, rows: Ints, playback: Playback, views: Floats, camera: Camera
    ) -> None:
        self._playback, self._frames, self._rim = playback, labels.frames[rows], camera.half_view
        self._first = playback._leg_at(self._frames[0])[0].start
        world, linear = (
            np.array([playback.at(f) for f in self._frames.tolist()]),
            playback.matrix[:3, :3],
        )
        x, y, z = (views[:, :3, :3] @ world + views[:, :3, 3:]).transpose(1, 0, 2)
        nearness = np.ones_like(z) if camera.is_orthographic else 1 / (-z).clip(1e-6)
        scale = np.linalg.norm(linear, 2) or 1
        self._points, self._units = (x + 1j * y) * nearness, scale * nearness
        columns = (labels.anchors[rows] - self._first).clip(0, z.shape[1] - 1)
        anchors, sizes = (np.arange(len(rows))[:, None], columns), labels.sizes[rows]
        slants = np.maximum(abs(views[:, 2, :3] @ linear[:, 2:]) / scale, labels.least)
        units, (right, up, turn) = (
            slants * self._units[anchors],
            labels.poses[rows].transpose(2, 0, 1),
        )
        centres = self._points[anchors] + units * (right + 1j * up)
        self._boxes = Boxes(centres, np.exp(1j * turn), units * sizes * labels.halves)
        largest = sizes.max(axis=1, keepdims=True).clip(1e-9)  # a leg may have no label
        self._heights = np.round(world[:, 2][anchors] / (scale * largest))

    def uncovered(self, is_clear: Bools, leg: slice) -> Bools:
        """Unmark the labels that meet one of the leg's edges, another label or the rim."""
        playback, boxes, corners = self._playback, self._boxes, self._boxes.corners()
        edges = np.arange(leg.start, leg.stop, 1 + (leg.stop - leg.start) // _MOST_EDGES)
        tails, heads = playback.edges[edges].T - self._first
        radii = playback.radii[edges] * self._units[:, tails]
        tubes = Boxes.along(self._points[:, tails], self._points[:, heads], radii)
        rows, labels, edge = overlapping_in_rows(boxes, tubes, is_clear)
        growth = playback.edge_growth
        is_there = growth.at(self._frames[rows], edges[edge]) != 0 if growth else slice(None)
        is_clear[rows[is_there], labels[is_there]] = False
        is_clear &= ((abs(corners.real) < self._rim[0]) & (abs(corners.imag) < self._rim[1])).all(0)

        # Of two that meet, the one stays that is passing over, or else the more important.
        ranks = np.argsort(np.argsort(-self._heights, axis=1, kind="stable"), axis=1)
        rows, labels, others = overlapping_in_rows(boxes, boxes, is_clear)
        yields = is_clear[rows, others] & (ranks[rows, others] < ranks[rows, labels])
        pairs = np.column_stack([rows, labels, others])[yields]
        for row, label, other in pairs[np.argsort(ranks[rows, labels][yields])].tolist():
            is_clear[row, label] &= not is_clear[row, other]
        return is_clear


def _without_blinking(is_clear: Bools, is_wanted: Bools, is_held: Bools, rate: float) -> Floats:
    """Make opacities that are 0 wherever a label is covered, change gently, and never blink."""
    rows = np.arange(len(is_clear))[:, None]
    before = np.maximum.accumulate(np.where(is_clear, -1e9, rows))
    after = np.minimum.accumulate(np.where(is_clear, 1e9, rows)[::-1])[::-1]
    holds = np.cumsum([0, *is_held])
    begins, ends = (side.clip(0, len(rows)).astype(int) for side in (before + 1, after))
    has_hold = holds[ends] > holds[begins]
    hold_lengths = np.diff(np.flatnonzero(np.diff(np.r_[0, is_held, 0])))[::2]
    shortest_hold = hold_lengths.min(initial=len(rows))
    fade = max(min(_FADE * rate, shortest_hold // 2), 1)
    opacity = (np.minimum(rows - before, after - rows) / fade).clip(0, 1)
    return opacity * (is_wanted & (has_hold | (after - before > _SHORTEST * rate)))
