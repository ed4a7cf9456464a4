"""Labels that an edge or another label would cover, as the camera sees them, fade out and back."""

import numpy as np

from ...base.arrays import Bools, Floats
from ..camera.framing import Camera
from ..camera.playback import Playback
from .boxes import Boxes, overlapping
from .labels import Labels

_FADE, _SHORTEST = 0.25, 0.9  # seconds: to fade, and the least for which a label comes back
_MOST_EDGES = 1500


def fade_labels(labels: Labels, playback: Playback, camera: Camera, fps: float) -> Floats:
    """Find the opacity of a morph's `labels` on each of their frames, as a `camera` sees them.

    `playback` is the morph's, at `fps` frames a second. The camera may be any.

    >>> picture = engine.present(engine.plan(engine.read("primates.nwk")))
    >>> float(picture.label_opacity.min()), float(picture.label_opacity.max())  # by this function
    (0.0, 1.0)
    """
    frames, is_wanted = labels.frames, labels.opacity > 0
    is_held = np.isin(frames, np.concatenate([np.arange(a, b + 1) for a, b in playback.holds]))
    is_clear = is_wanted.copy()
    views = np.linalg.pinv(camera.matrices)
    for row in np.flatnonzero(~is_held).tolist():
        view = views[min(np.searchsorted(camera.frames, frames[row]), len(views) - 1)]
        _hide_covered(is_clear[row], labels, row, playback, view, camera)
    # A label that passes the vertical turns over to stay upright, which must not be seen.
    is_clear[1:] &= (np.abs(np.diff(labels.poses[..., 2], axis=0)) < np.pi / 2) | is_held[1:, None]
    rate = fps / np.diff(frames).max(initial=1)
    return labels.opacity * _without_blinking(is_clear, is_wanted, is_held, rate)


def _hide_covered(
    is_clear: Bools, labels: Labels, row: int, playback: Playback, view: Floats, camera: Camera
) -> None:
    """Unmark the labels that meet an edge, another label or the picture's rim on one frame."""
    frame, linear = int(labels.frames[row]), playback.matrix[:3, :3]
    world, (vertices, leg) = playback.at(frame), playback._leg_at(frame)
    x, y, z = view[:3, :3] @ world + view[:3, 3:]
    nearness = np.ones_like(z) if camera.is_orthographic else 1 / (-z).clip(1e-6)
    points, scale = (x + 1j * y) * nearness, np.linalg.norm(linear, 2) or 1
    anchors = (labels.anchors[row] - vertices.start).clip(0, len(points) - 1)
    slant = max(abs(view[2, :3] @ linear[:, 2]) / scale, labels.least)
    units, (right, up, turn) = scale * slant * nearness[anchors], labels.poses[row].T
    centres, sizes = points[anchors] + units * (right + 1j * up), units * labels.sizes[row]
    boxes = Boxes(centres, np.exp(1j * turn), sizes * labels.halves)

    edges = np.arange(leg.start, leg.stop)
    edges = edges[playback.edge_growth.at(frame, leg) != 0] if playback.edge_growth else edges
    edges = edges[:: 1 + len(edges) // _MOST_EDGES]
    tails, heads = playback.edges[edges].T - vertices.start
    radii = scale * playback.radii[edges] * nearness[tails]
    is_clear[overlapping(boxes, Boxes.along(points[tails], points[heads], radii))[0]] = False
    corners, (across, upward) = boxes.corners(), camera.half_view
    is_clear &= ((abs(corners.real) < across) & (abs(corners.imag) < upward)).all(axis=0)
    # Of two that meet, the one stays that is passing over, or else the more important.
    order = np.argsort(
        -np.round(world[2, anchors] / (scale * labels.sizes[row].max())), kind="stable"
    )
    for label, other in np.transpose(overlapping(boxes.take(order), boxes.take(order))).tolist():
        is_clear[order[label]] &= other >= label or not is_clear[order[other]]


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
