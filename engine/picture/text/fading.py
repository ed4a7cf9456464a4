"""Which labels give way in motion, as the camera sees them. They fade out and back.

The eye follows what moves, so a moving tip keeps its name, and a label that stands still gives way
to it and to the edges. Two that move may pass through each other, but not stay so.
"""

from itertools import groupby, pairwise

import numpy as np

from ...base.arguments import require_number, require_type
from ...base.arrays import Bools, Floats, Ints
from ..boxes import Boxes, overlapping_in_rows
from ..camera.framing import Camera
from ..camera.playback import Playback
from ..label_table import Labels

_FADE, _SHORTEST = 0.25, 0.9  # seconds: to fade, and the least for which a label comes back
_PASSING = 0.7  # seconds for which two moving names may overlap
_MOVING = 0.1  # of the speed of the quickest label
_MOST_EDGES = 1500
_BLOCK = 1 << 19  # pairs of a label and an edge, to look at together


def fade_labels(labels: Labels, playback: Playback, camera: Camera, fps: float) -> Floats:
    """Find the opacity of a morph's `labels` on each of their frames, as a `camera` sees them.

    `playback` is the morph's, at `fps` frames a second. The camera may be any.

    >>> picture = engine.present(engine.plan(engine.read("primates.nwk")))
    >>> float(picture.label_opacity.min()), float(picture.label_opacity.max())  # by this function
    (0.0, 1.0)
    """
    require_type(Labels, labels=labels)
    require_type(Playback, playback=playback)
    require_type(Camera, camera=camera)
    require_number("fps", fps, 1e-3, 1e5)
    frames, is_wanted = labels.frames, labels.opacity > 0
    is_held = np.isin(frames, np.concatenate([np.arange(a, b + 1) for a, b in playback.holds]))
    is_clear, views = is_wanted.copy(), np.linalg.pinv(camera.matrices)
    views = views[np.searchsorted(camera.frames, frames).clip(0, len(views) - 1)]
    rate, moving = fps / np.diff(frames).max(initial=1), np.flatnonzero(~is_held).tolist()
    legs = [(playback._leg_at(frame), n) for frame, n in zip(frames.tolist(), np.cumsum(is_held))]
    for ((vertices, edges), _), of_leg in groupby(moving, legs.__getitem__):
        rows, per_row = np.array(list(of_leg)), vertices.stop - vertices.start + len(labels.halves)
        count = min(1 + len(rows) * per_row * len(labels.halves) // _BLOCK, len(rows))
        blocks = np.array_split(rows, count)
        seen = [_Seen(labels, block, playback, views[block], camera) for block in blocks]
        speeds = _speeds(np.concatenate([part.places for part in seen]), is_wanted[rows], rate)
        is_moving = speeds > _MOVING * speeds.max(axis=1, keepdims=True)
        is_moving |= ~is_moving.any(axis=1, keepdims=True)  # at rest, a name has its own place
        stays = (is_moving & (labels.ranks > 0)) | (labels.ranks > 1)
        meetings = []
        for block, part in zip(blocks, seen):
            first = block[0] - rows[0]
            is_clear[block] = part.uncovered(is_clear[block], stays[block - rows[0]], edges)
            met = part.meetings(is_clear[block], stays[block - rows[0]])
            meetings.append(met + np.array([first, 0, 0]))
        order = np.lexsort((-speeds.sum(axis=0), -labels.ranks))
        is_clear[rows] = _given_way(is_clear[rows], stays, np.vstack(meetings), order, rate)
    faded = _without_blinking(is_clear | _are_boxed(labels), is_wanted, is_held, rate)
    return labels.opacity * np.where(labels.ranks > 1, 1, faded)  # a plate never gives way


def _are_boxed(labels: Labels) -> Bools:
    """Mark the names whose vertex shows a box in their place. They take over from it at once."""
    rows = np.arange(len(labels.frames))[:, None] * (labels.anchors.max() + 1)
    keys, is_wanted = rows + labels.anchors, labels.opacity > 0
    return np.isin(keys, keys[is_wanted & (labels.ranks > 1)]) & ~is_wanted


def _speeds(places: Floats, is_wanted: Bools, rate: float) -> Floats:
    """Find how fast each label goes on each row, or at most within the time of a fade from it."""
    steps = np.linalg.norm(np.diff(places, axis=0), axis=-1) * (is_wanted[1:] & is_wanted[:-1])
    reach = max(round(_FADE * rate), 1)
    padded = np.pad(steps * (steps > 1e-5 * np.ptp(places)), ((reach, reach), (0, 0)))
    return np.lib.stride_tricks.sliding_window_view(padded, 2 * reach, axis=0).max(axis=-1)


def _given_way(is_clear: Bools, stays: Bools, meetings: Ints, order: Ints, rate: float) -> Bools:
    """Unmark one label of each of the `meetings`, which are rows of a frame's row and two labels.

    One that `stays` wins over one that does not, and else the one that is first in the `order`.
    """
    places, (rows, ours, theirs) = np.argsort(order), meetings.T
    we_stay, they_stay = stays[rows, ours], stays[rows, theirs]
    yields = np.where(we_stay == they_stay, places[theirs] < places[ours], they_stay)
    by_pair = np.lexsort((rows, theirs, places[ours], ~we_stay))
    rows, ours, theirs = meetings[by_pair[yields[by_pair]]].T
    starts = np.flatnonzero(
        (np.diff([rows - np.arange(len(rows)), ours, theirs], prepend=-9)).any(axis=0)
    )
    for first, end in pairwise([*starts.tolist(), len(rows)]):
        during, label = rows[first:end], ours[first]
        during = during[is_clear[during, theirs[first]]]
        if not stays[rows[first], label] or len(during) > _PASSING * rate:
            is_clear[during, label] = False
    return is_clear


class _Seen:
    """Labels and vertices in the picture, on some rows of the labels' frames within one leg."""

    def __init__(
        self, labels: Labels, rows: Ints, playback: Playback, views: Floats, camera: Camera
    ) -> None:
        self._playback, self._frames, self._rim = playback, labels.frames[rows], camera.half_view
        self._first = playback._leg_at(self._frames[0])[0].start
        world = np.array([playback.at(frame) for frame in self._frames.tolist()])
        linear = playback.matrix[:3, :3]
        x, y, z = (views[:, :3, :3] @ world + views[:, :3, 3:]).transpose(1, 0, 2)
        nearness = np.ones_like(z) if camera.is_orthographic else 1 / (-z).clip(1e-6)
        scale = np.linalg.norm(linear, 2) or 1
        self._points, self._units = (x + 1j * y) * nearness, scale * nearness
        columns = (labels.anchors[rows] - self._first).clip(0, z.shape[1] - 1)
        anchors, sizes = (np.arange(len(rows))[:, None], columns), labels.sizes[rows]
        slants = np.maximum(abs(views[:, 2, :3] @ linear[:, 2:]) / scale, labels.least)
        units = slants * self._units[anchors]
        right, up, turn = labels.poses[rows].transpose(2, 0, 1)
        centres = self._points[anchors] + units * (right + 1j * up)
        self._boxes = Boxes(centres, np.exp(1j * turn), units * sizes * labels.halves)
        self.places = world.transpose(0, 2, 1)[anchors]

    def uncovered(self, is_clear: Bools, stays: Bools, leg: slice) -> Bools:
        """Unmark the labels that meet one of the leg's edges or the rim, unless one `stays`."""
        playback, boxes, corners = self._playback, self._boxes, self._boxes.corners()
        edges = np.arange(leg.start, leg.stop, 1 + (leg.stop - leg.start) // _MOST_EDGES)
        tails, heads = playback.edges[edges].T - self._first
        radii = playback.radii[edges] * self._units[:, tails]
        tubes = Boxes.along(self._points[:, tails], self._points[:, heads], radii)
        rows, labels, edge = overlapping_in_rows(boxes, tubes, is_clear & ~stays)
        growth = playback.edge_growth
        is_there = growth.at(self._frames[rows], edges[edge]) != 0 if growth else slice(None)
        is_clear[rows[is_there], labels[is_there]] = False
        corners = np.where(stays, boxes.centres, corners)  # of those, half may be cut off
        is_within = (abs(corners.real) < self._rim[0]) & (abs(corners.imag) < self._rim[1])
        return is_clear & is_within.all(axis=0)

    def meetings(self, is_clear: Bools, stays: Bools) -> Ints:
        """List the row and both labels wherever two that are clear overlap, each way round.

        Two that stay meet only once their middles do, as up to then both can be read.
        """
        boxes = self._boxes
        rows, ours, theirs = overlapping_in_rows(boxes, boxes, is_clear)
        middles = boxes._replace(halves=boxes.halves - 0.55j * boxes.halves.imag)
        is_deep = middles.take((rows, ours)).meet(middles.take((rows, theirs)))
        counts = is_clear[rows, theirs] & (is_deep | ~(stays[rows, ours] & stays[rows, theirs]))
        return np.column_stack([rows, ours, theirs])[counts & (ours != theirs)]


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
