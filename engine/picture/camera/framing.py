"""Where a camera must be, on each frame, to hold moving points in view. Plain geometry."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...base.arguments import require_number, require_type
from ...base.arrays import Bools, Floats, Ints
from ...base.errors import InputError
from ...model.canvas import FILL, TURNED_NAME
from ..style import Style
from ..timing import eased
from .playback import Playback
from .steadying import camera_places, envelope, legs_from_the_front, steadied
from .tilting import views_of
from .views import axes_of

_FILL_IN_MOTION = 0.995  # of the picture's width and height
_LARGEST_BEAD = 0.012  # its radius, as a share of the tree's size
_HALF_WIDTH = 18 / 70  # of the picture at distance 1: a 70 mm lens on a 36 mm sensor
_LOOK_AHEAD = 0.7  # seconds


class Camera(NamedTuple):
    """A camera on some `frames`, with a 4 x 4 matrix into the world for each in `matrices`.

    It looks along its -z. `half_view` is half the picture's width and height at distance 1, or at
    any if it `is_orthographic`. Ours also has its Euler `angles`, and its first `distance`.

    >>> engine.Camera(np.arange(1), np.eye(4)[None], np.array([0.5, 0.3])).is_orthographic
    False
    """

    frames: Ints
    matrices: Floats
    half_view: Floats
    is_orthographic: bool = False
    angles: Floats = np.zeros((0, 3))
    distance: float = 0.0


def aim_camera(playbacks: Sequence[Playback], style: Style, fps: float, aspect: float) -> Camera:
    """Find the camera's path that keeps all `playbacks` in view, with their labels and captions.

    They share their frames, and the first is a morph. `style`, `fps` and `aspect` are as for
    `present`.

    >>> dot = engine.Playback(np.zeros((1, 1, 3)), np.arange(3), np.zeros(3), holds=[(0, 2)])
    >>> engine.aim_camera([dot], engine.Style(), 24, 16 / 9).matrices.shape
    (3, 4, 4)
    """
    require_type(Sequence, playbacks=playbacks)
    require_type(Style, style=style)
    require_number("fps", fps, 1e-3, 1e5)
    require_number("aspect", aspect, 1e-5, 1e5)
    are_playbacks = all(isinstance(playback, Playback) for playback in playbacks)
    if not (are_playbacks and any(playback.holds for playback in playbacks)):
        raise InputError("Give a list of Playbacks, of which one is a morph's, with holds.")
    frames, morphs = playbacks[0].frames, [playback for playback in playbacks if playback.holds]
    is_shown = np.transpose([np.broadcast_to(p.is_shown, len(frames)) for p in playbacks])

    has_holds = np.array([bool(playback.holds) for playback in playbacks])

    def points_at(row: int, are_morphs: bool) -> Floats:
        """Give the points of the morphs that show, or else of all that goes with them."""
        chosen = np.flatnonzero(is_shown[row] & (has_holds == are_morphs)).tolist()
        if are_morphs and not chosen:
            chosen = [0]
        points = [playbacks[n]._in_view(frames[row]) for n in chosen]
        return np.hstack([np.zeros((3, 0)), *points])

    views = [views_of(morph, style, fps) for morph in morphs]
    tilts, turns = np.max(views, axis=0)[0], views[0][1]
    axes, pivot = axes_of(tilts, turns), morphs[0].at(frames[0]).mean(axis=1)
    half_view, bands = _HALF_WIDTH * np.array([1, 1 / aspect]), [morph.bands for morph in morphs]
    across = FILL * half_view[0]
    up, down = half_view[1] * np.minimum(FILL, 1 - 2 * np.max(bands, axis=0))

    # Each side of the view is a plane. Push it inward until it touches a point.
    sides = np.array([[1, 0, across], [-1, 0, across], [0, 1, up], [0, -1, down], [0, 0, 1]]) @ axes
    limits, of_others = (
        np.array([_reach(sides[row], points_at(row, are_morphs)) for row in range(len(frames))])
        for are_morphs in (True, False)
    )
    if morphs[0].fits_each_stop:  # while branches retract or grow, the view must not chase them
        knots = np.ravel(morphs[0].holds)
        at_knots = limits[(knots - frames[0]).clip(0, len(frames) - 1)]
        limits = np.maximum(limits, np.transpose([np.interp(frames, knots, s) for s in at_knots.T]))
    sampled = (points_at(row, are_morphs=True) for row in range(0, len(frames), 8))
    size = max(np.ptp(points, axis=1).max() for points in sampled) or 1.0
    is_held, look_ahead = _held_frames(morphs), max(1, round(_LOOK_AHEAD * fps))
    padding = np.max([_room_for_labels(morph, sides, limits) for morph in morphs], axis=0)
    # On the way, labels may swing out early. Seen at a slant, they are small.
    on_the_way = np.minimum(1.8 * padding, padding.max()) * np.cos(tilts)[:, None]
    padding += _away_from(is_held, 2 * look_ahead)[:, None] * (on_the_way - padding)
    limits = np.maximum(limits + padding, of_others) + 0.008 * size - sides @ pivot
    slopes = np.array([across, up, down, 0.3 * size])
    if style.camera == "still":
        limits[:] = limits.max(axis=0)
    else:  # the ease must not reach into a hold, where the drawing is to fill the picture
        freedom = _away_from(is_held, look_ahead)[:, None]
        limits += freedom * (envelope(limits, look_ahead) - limits)
    follows_one = style.camera == "follow" and len(morphs) == 1
    if follows_one and (legs := legs_from_the_front(morphs[0], axes)):
        needs, distances = np.full_like(limits, -np.inf), camera_places(limits, slopes)[:, 2]
        for leg, rows in legs.items():
            ends = distances[rows[[0, -1]]]
            distances[rows] = np.interp(morphs[0]._progress[rows], (leg, leg + 1), ends)
            for row, highest in zip(rows, TURNED_NAME * 2 * up * distances[rows]):
                points = morphs[0]._with_labels(frames[row], axes[row], highest)
                needs[row] = _reach(sides[row], points)
        needs = np.maximum(needs, of_others) + _LARGEST_BEAD * size - sides @ pivot
        needs[:, :4] -= (_FILL_IN_MOTION - FILL) * np.outer(distances, half_view.repeat(2))
        limits = steadied(morphs[0], legs, limits, needs, slopes, look_ahead)

    local = camera_places(limits, slopes)
    matrices = np.tile(np.eye(4), (len(frames), 1, 1))
    matrices[:, :3, :3] = axes.transpose(0, 2, 1)
    matrices[:, :3, 3] = pivot + np.einsum("fi,fij->fj", local, axes)
    angles, distance = np.column_stack([tilts, 0 * tilts, turns]), float(np.linalg.norm(local[0]))
    return Camera(frames, matrices, half_view, False, angles, distance)


def _reach(directions: Floats, points: Floats) -> Floats:
    """Measure how far the points, given as rows x, y and z, reach in each direction."""
    return (directions @ points).max(axis=1, initial=-np.inf)


def _held_frames(morphs: list[Playback]) -> Bools:
    """Mark the frames on which every morph rests on a drawing."""
    frames = morphs[0].frames
    is_held = np.ones(len(frames), dtype=bool)
    for (_, leaves), (arrives, _) in (leg for morph in morphs for leg in pairwise(morph.holds)):
        is_held[np.searchsorted(frames, leaves + 1) : np.searchsorted(frames, arrives)] = False
    return is_held


def _room_for_labels(morph: Playback, sides: Floats, limits: Floats) -> Floats:
    """Tell how far each side of the view must move out, on each frame, to hold a morph's labels."""
    frames, needs = morph.frames, []
    for (first, _), bounds in zip(morph.holds, morph.label_bounds):
        row = min(max(first - frames[0], 0), len(frames) - 1)
        corners = morph.matrix[:3, :3] @ np.reshape(bounds, (-1, 3)).T + morph.matrix[:3, 3:]
        needs += [(_reach(sides[row], corners) - limits[row]).clip(0)] * 2
    if not needs:
        return np.zeros_like(limits)
    knots = np.ravel(morph.holds)[: len(needs)]
    return np.transpose([np.interp(frames, knots, side) for side in np.transpose(needs)])


def _away_from(marks: Bools, frames: float) -> Floats:
    """Rise smoothly from 0 on the marked frames to 1 at this distance from them."""
    rows = np.arange(len(marks))
    since = rows - np.maximum.accumulate(np.where(marks, rows, -np.inf))
    until = np.minimum.accumulate(np.where(marks, rows, np.inf)[::-1])[::-1] - rows
    return eased(np.minimum(since, until) / frames)
