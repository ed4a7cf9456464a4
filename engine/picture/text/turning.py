"""Names that turn with their edges, on the legs that are seen face on."""

from collections.abc import Sequence

import numpy as np

from ...base.arrays import Bools, Floats, Ints
from ...geometry.proximity import loners
from ..camera.playback import Playback
from .poses import Poses

_IN_LINE, _TURNING = 0.7, 0.1  # radians: between a label and its edge, and that an edge turns by


def turn_with_edges(
    poses: Poses,
    playback: Playback,
    frames: Ints,
    anchors: Ints,
    is_shown: Bools,
    views: Sequence[Floats],
) -> None:
    """Change the `poses` on the labels' `frames`. `is_shown` and `views` go by the stops."""
    for leg in np.flatnonzero(playback.face_on).tolist():
        (_, leaves), (arrives, _) = playback.holds[leg : leg + 2]
        rows = np.flatnonzero((leaves <= frames) & (frames <= arrives))
        if len(rows) > 2:
            places, angles = _tips_on(playback, leg, frames[rows], anchors[rows[1]], views[leg])
            shares = np.interp(frames[rows], playback.frames, playback._progress)[:, None] - leg
            _keep_in_line(poses, rows, places, angles, is_shown[leg : leg + 2], shares)


def _tips_on(
    playback: Playback, leg: int, frames: Ints, anchors: Ints, view: Floats
) -> tuple[Floats, Floats]:
    """Follow each anchor's place through a leg, and the angle of its edge: NaN for all but tips."""
    vertices, (tips, tails) = playback._leg_at(frames[0])[0], playback._tips_in(leg)
    tail_of = np.full(vertices.stop - vertices.start, -1)
    tail_of[tips] = tails
    heads = (anchors - vertices.start).clip(0, len(tail_of) - 1)
    points = np.array([playback.at(frame)[:, np.append(heads, tail_of[heads])] for frame in frames])
    places, behind = np.hsplit((view[0] + 1j * view[1]) @ points, 2)
    angles = np.unwrap(np.angle(places - behind), axis=0)
    return places, np.where(tail_of[heads] >= 0, angles, np.nan)


def _keep_in_line(
    poses: Poses, rows: Ints, places: Floats, angles: Floats, is_shown: Bools, shares: Floats
) -> None:
    """Turn labels with their edges on these `rows`, if they rest in line with them wherever shown.

    Names that are parallel then stay so, however their clade swings. A loner in rows stays level.
    """
    ends = rows[[0, -1]]
    misses = np.angle(np.exp(1j * (poses.bearing[ends] - np.nan_to_num(angles[[0, -1]]))))
    slants = np.abs(np.sin(poses.heading[ends] - poses.bearing[ends]))
    is_in_line = ((np.abs(misses) < _IN_LINE) & (slants < 1e-3)) | ~is_shown
    tips = np.flatnonzero(is_in_line.all(axis=0) & is_shown.any(axis=0) & np.isfinite(angles[0]))
    chosen = tips[np.ptp(angles[:, tips], axis=0) > _TURNING]
    first, last = (misses * is_shown)[:, chosen]
    turned = angles[:, chosen] + first + shares * (last - first)
    poses.bearing[np.ix_(rows, chosen)] = poses.heading[np.ix_(rows, chosen)] = turned
    if (np.abs(np.sin(angles[[0, -1]][:, tips])) < 1e-3).all():
        lonely = loners(places[np.abs(shares - 0.5).argmin(), tips])
        poses.heading[np.ix_(rows, tips[lonely])] = 0
