"""Labels that an edge or another label would cover, as the camera sees them, fade out and back."""

from __future__ import annotations

import json
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ... import compat
from ..blocks.meshes import edges_of, set_attribute, values_of
from ..blocks.nodes import modifier_of
from ..blocks.placement import evaluated_on, stands_still, world_matrix
from ..look.girth import girth_on
from ..look.materials import OPACITY
from ..look.tubes import tube_radius
from ..morph.growth import OF_EDGES, grown, growth_on
from ..morph.parts import parts_of
from ..morph.playback import Playback
from ..morph.record import Record
from ..morph.timing import frame_rate
from .boxes import Boxes, overlapping
from .label_nodes import POSE, STATE
from .labels import HALVES

_FADE, _SHORTEST = 0.25, 0.9  # seconds: to fade, and the least for which a label comes back
_MOST_EDGES = 1500
_TABLE = ("First", "Last", "Stride", "Count")


def show_labels_to(scene: Any, obj: Any, record: Record) -> None:
    for part in parts_of(obj):
        if modifier := modifier_of(part, "labels"):
            inputs = set(compat.input_names(modifier))
            if "Camera" in inputs:
                compat.set_modifier_input(modifier, "Camera", scene.camera)
            if HALVES in part and inputs >= {*_TABLE, "Least"}:
                _fade(scene, obj, record, part, modifier)


def _fade(scene: Any, obj: Any, record: Record, part: Any, modifier: Any) -> None:
    first, last, stride, count = (round(compat.modifier_input(modifier, name)) for name in _TABLE)
    frames, halves = (
        np.arange(first, last + 1, max(stride, 1)),
        np.array(json.loads(part[HALVES]), float).view(complex),
    )
    rows, (poses, states) = (
        len(frames) * count,
        (values_of(part.data, n, "FLOAT_VECTOR") for n in (POSE, STATE)),
    )
    if poses is None or states is None or not 0 < rows <= len(poses) or count != len(halves):
        return  # the user has reworked them
    poses, states = (column[-rows:].reshape(-1, count, 3) for column in (poses, states))
    is_held = np.isin(frames, np.concatenate([np.arange(a, b + 1) for a, b in record.holds]))
    is_clear, moving = states[..., 2] > 0, np.flatnonzero(~is_held)

    playback, edges = (
        Playback(obj, np.arange(first, last + 1)),
        edges_of(obj.data),
    )
    if states[..., 0].max() >= playback.keyframes.shape[2]:
        return
    growth, linear = growth_on(obj.data, OF_EDGES), world_matrix(obj)[:3, :3]
    scale, least = np.linalg.norm(linear, 2) or 1, compat.modifier_input(modifier, "Least")
    radii = scale * tube_radius(obj) * girth_on(obj.data, 1).edges
    corner = np.array(scene.camera.data.view_frame(scene=scene)[0])
    is_flat = scene.camera.data.type == "ORTHO"
    edge_of_view = np.abs(corner[:2] / (1 if is_flat else corner[2]))
    for row, to_camera in zip(moving, _cameras(scene, frames[moving].tolist())):
        world, (vertices, playing) = playback.at(frames[row]), playback.playing(frames[row])
        x, y, z = to_camera[:3, :3] @ world + to_camera[:3, 3:]
        nearness = np.ones_like(z) if is_flat else 1 / (-z).clip(1e-6)
        points, anchors = (x + 1j * y) * nearness, states[row, :, 0].astype(int)
        anchors = (anchors - vertices.start).clip(0, len(points) - 1)
        slant = max(abs(to_camera[2, :3] @ linear[:, 2]) / scale, least)
        units, (right, up, turn) = scale * slant * nearness[anchors], poses[row].T
        centres, sizes = points[anchors] + units * (right + 1j * up), units * states[row, :, 1]
        boxes = Boxes(centres, np.exp(1j * turn), sizes * halves)
        own = np.arange(playing.start, playing.stop)
        own = own if growth is None else own[grown(growth[:, playing], frames[row]) != 0]
        own = own[:: 1 + len(own) // _MOST_EDGES]
        tails, heads = edges[own].T - vertices.start
        tubes = Boxes.along(points[tails], points[heads], radii[own] * nearness[tails])
        clear, corners = is_clear[row], boxes.corners()
        clear[overlapping(boxes, tubes)[0]] = False
        clear &= (
            (abs(corners.real) < edge_of_view[0]) & (abs(corners.imag) < edge_of_view[1])
        ).all(axis=0)
        # Of two that meet, the one stays that is passing over, or else the more important.
        heights = np.round(world[2, anchors] / (scale * states[row, :, 1].max()))
        order = np.argsort(-heights, kind="stable")
        for label, other in np.transpose(
            overlapping(boxes.take(order), boxes.take(order))
        ).tolist():
            clear[order[label]] &= other >= label or not clear[order[other]]
    # A label that passes the vertical turns over to stay upright, which must not be seen.
    is_clear[1:] &= (np.abs(np.diff(poses[..., 2], axis=0)) < np.pi / 2) | is_held[1:, None]

    rate = frame_rate(scene) / max(stride, 1)
    opacity = states[..., 2] * _calmed(is_clear, states[..., 2] > 0, is_held, rate)
    set_attribute(
        part.data, OPACITY, "FLOAT", np.pad(opacity.ravel(), (len(part.data.vertices) - rows, 0))
    )
    part.data.update()


def _calmed(
    is_clear: NDArray[Any], is_wanted: NDArray[Any], is_held: NDArray[Any], rate: float
) -> NDArray[Any]:
    """Opacities that are 0 wherever a label is covered, change gently, and never blink."""
    rows = np.arange(len(is_clear))[:, None]
    before = np.maximum.accumulate(np.where(is_clear, -1e9, rows))
    after = np.minimum.accumulate(np.where(is_clear, 1e9, rows)[::-1])[::-1]
    holds = np.cumsum([0, *is_held])
    has_hold = (
        holds[after.clip(0, len(rows)).astype(int)]
        > holds[(before + 1).clip(0, len(rows)).astype(int)]
    )
    shortest_hold = np.diff(np.flatnonzero(np.diff(np.r_[0, is_held, 0])))[::2].min(
        initial=len(rows)
    )
    fade = max(min(_FADE * rate, shortest_hold // 2), 1)
    opacity = (np.minimum(rows - before, after - rows) / fade).clip(0, 1)
    return opacity * (is_wanted & (has_hold | (after - before > _SHORTEST * rate)))


def _cameras(scene: Any, frames: list[int]) -> list[NDArray[Any]]:
    """From the world into the camera's space, on each frame."""
    if stands_still(scene.camera):
        return [np.linalg.pinv(world_matrix(scene.camera))] * len(frames)
    states = evaluated_on(scene.camera, scene, frames)
    return [np.linalg.pinv(np.array(state.matrix_world)) for state, _ in states]
