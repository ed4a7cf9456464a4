"""A morph's labels as one mesh, which holds their letters and the table that moves them."""

import json
from functools import partial

import numpy as np
from bpy.types import NodesModifier, Object, Scene

from ... import compat, engine
from ..blocks.meshes import Array, mesh_of, new_mesh, set_attribute, values_of
from ..blocks.nodes import add_modifier, modifier_of
from ..blocks.transforms import evaluated_on, stands_still, world_matrix
from ..look.materials import OPACITY, paint_unlit, painted
from ..look.painting import paint, rgba
from ..look.playback import playback_of
from ..morph.parts import add_part, parts_of
from ..morph.record import Record
from ..morph.timeline import frame_rate
from .glyphs import centred_blocks, joined
from .label_nodes import LABEL, POSE, STATE, label_group
from .plates import on_plates, store_plates

_HALVES = "polemorph_halves"  # on the part: half the width and height of each label, at size 1
_RANKS = "polemorph_ranks"  # likewise, as `Labels.ranks`
_TABLE = ("First", "Last", "Stride", "Count")


def add_labels(obj: Object, picture: engine.Picture) -> None:
    """Add a picture's labels to a morph, as one part that follows its vertices."""
    if not (labels := picture.labels):
        return
    shapes = centred_blocks(labels.texts, labels.italic, picture.style.font)[0]
    shapes, layers = on_plates(shapes, labels) if labels.plates else (shapes, None)
    words, rows = joined(shapes, advance=False), labels.opacity.size
    letters = len(words.points)
    mesh = new_mesh("Labels", np.pad(words.points, ((0, rows), (0, 1))), faces=words.triangles)
    first_rows = np.repeat(letters + np.arange(len(shapes)), [len(s.points) for s in shapes])
    set_attribute(mesh, LABEL, "INT", np.pad(first_rows, (0, rows)))
    states = np.stack([labels.anchors, labels.sizes, labels.opacity], axis=-1)
    for name, values in ((POSE, labels.poses), (STATE, states), (OPACITY, labels.opacity)):
        values = np.pad(values.reshape(rows, -1), ((letters, 0), (0, 0)))
        set_attribute(mesh, name, "FLOAT" if name == OPACITY else "FLOAT_VECTOR", values)
    paint(mesh, 1.0)
    part = add_part(obj, "Labels", mesh, "labels")
    # As text: Blender 5.0 overruns an array property when a longer one is assigned to it.
    part[_HALVES] = json.dumps(labels.halves.view(float).tolist())
    part[_RANKS] = json.dumps(labels.ranks.tolist())
    if layers is None:
        paint_unlit(part, picture.theme.ink, fades=True)
    else:
        store_plates(mesh, layers, labels)
        mesh.materials.append(painted("Fading Ink"))
    add_modifier(
        part,
        "labels",
        partial(label_group, bool(labels.plates)),
        "on plates" if labels.plates else "lifted",
        Morph=obj,
        Floor=float(picture.mesh.keyframes[..., 2].min()),
        First=float(labels.frames[0]),
        Last=float(labels.frames[-1]),
        Stride=int(np.diff(labels.frames).max(initial=1)),
        Count=len(shapes),
        Least=labels.least,
        Ink=rgba(picture.theme.ink)[:3],
        Ground=rgba(picture.theme.ground)[:3],
    )


def show_labels_to(scene: Scene, obj: Object) -> None:
    """Turn a morph's labels to the scene's camera, and fade those that it sees covered."""
    for part in parts_of(obj):
        if not (modifier := modifier_of(part, "labels")):
            continue
        if "Camera" in compat.input_names(modifier):
            compat.set_modifier_input(modifier, "Camera", scene.camera)
        labels = _labels_on(part, modifier)
        if labels and labels.anchors.max() < len(obj.data.vertices):
            playback = playback_of(obj, np.arange(labels.frames[0], labels.frames[-1] + 1))
            camera = _camera_on(scene, labels.frames)
            opacity = engine.fade_labels(labels, playback, camera, frame_rate(scene)).ravel()
            letters = len(part.data.vertices) - len(opacity)
            set_attribute(mesh_of(part), OPACITY, "FLOAT", np.pad(opacity, (letters, 0)))
            part.data.update()


def labels_of(obj: Object) -> engine.Labels | None:
    """Read the table of a morph's labels, if it has one that fits its vertices."""
    for part in parts_of(obj):
        if (modifier := modifier_of(part, "labels")) and (labels := _labels_on(part, modifier)):
            return labels if labels.anchors.max() < len(obj.data.vertices) else None
    return None


def retime_old_labels(obj: Object, record: Record) -> bool:
    """Retime labels of the first release, which have no table, and tell whether there are any."""
    modifiers = filter(None, (modifier_of(part, "labels") for part in parts_of(obj)))
    old = [m for m in modifiers if {"Leave", "Arrive"} <= set(compat.input_names(m))]
    for modifier in old:
        compat.set_modifier_input(modifier, "Leave", float(record.departures[0]))
        compat.set_modifier_input(modifier, "Arrive", float(record.arrivals[-1]))
    return bool(old)


def _labels_on(part: Object, modifier: NodesModifier) -> engine.Labels | None:
    """Read the labels' table back, unless it is missing or the user has reworked it."""
    if not part.get(_HALVES) or not {*_TABLE, "Least"} <= set(compat.input_names(modifier)):
        return None
    first, last, stride, count = (round(compat.modifier_input(modifier, name)) for name in _TABLE)
    frames = np.arange(first, last + 1, max(stride, 1))
    halves, rows = np.array(json.loads(part[_HALVES]), float).view(complex), len(frames) * count
    poses, states = (values_of(mesh_of(part), name, "FLOAT_VECTOR") for name in (POSE, STATE))
    if poses is None or states is None or not 0 < rows <= len(poses) or count != len(halves):
        return None
    anchors, sizes, opacity = states[-rows:].T.reshape(3, -1, count)
    poses, least = poses[-rows:].reshape(-1, count, 3), compat.modifier_input(modifier, "Least")
    ranks = np.resize(json.loads(part.get(_RANKS) or "[1]"), count)
    return engine.Labels(frames, anchors.astype(int), poses, halves, sizes, opacity, least, ranks)


def _camera_on(scene: Scene, frames: Array) -> engine.Camera:
    """Describe the scene's camera, ours or the user's, on these frames."""
    camera = scene.camera
    corner, is_flat = np.array(camera.data.view_frame(scene=scene)[0]), camera.data.type == "ORTHO"
    if stands_still(camera):
        frames, matrices = frames[:1], [world_matrix(camera)]
    else:
        states = evaluated_on(camera, scene, frames.tolist())
        matrices = [np.array(state.matrix_world) for state, _ in states]
    half_view = np.abs(corner[:2] / (1 if is_flat else corner[2]))
    return engine.Camera(frames, np.array(matrices), half_view, is_flat)
