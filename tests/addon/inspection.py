"""Reading back what Blender evaluates, without the add-on's help."""

import bpy
import numpy as np

KINDS = ("objects", "meshes", "materials", "node_groups", "actions", "curves", "collections")


def census():
    names = {kind: sorted(getattr(bpy.data, kind).keys()) for kind in KINDS}
    return names, len(bpy.context.scene.timeline_markers), len(bpy.data.scenes)


def evaluated(obj, frame=None):
    if frame is not None:
        bpy.context.scene.frame_set(frame)
    return obj.evaluated_get(bpy.context.evaluated_depsgraph_get()).data


def points_of(mesh):
    points = np.empty(3 * len(mesh.vertices), np.float32)
    mesh.vertices.foreach_get("co", points)
    return points.reshape(-1, 3).astype(float)


def played(obj):
    """The bare vertices on every frame."""
    scene = bpy.context.scene
    for modifier in obj.modifiers:
        modifier.show_viewport = False
    frames = [points_of(evaluated(obj, f)) for f in range(scene.frame_start, scene.frame_end + 1)]
    for modifier in obj.modifiers:
        modifier.show_viewport = True
    return np.array(frames)


def assert_plays(frames, keyframes, tolerance=2e-6):
    """Every frame lies on its step, moves forward, and every keyframe is reached in turn."""
    keyframes = keyframes.astype(float)
    allowed = tolerance * np.ptp(keyframes.reshape(-1, 3), axis=0).max()
    step, progress = 0, 0
    assert np.abs(frames[0] - keyframes[0]).max() <= allowed
    for frame in frames:
        start, move = (
            keyframes[step],
            keyframes[min(step + 1, len(keyframes) - 1)] - keyframes[step],
        )
        time = np.clip(((frame - start) * move).sum() / ((move * move).sum() or 1), 0, 1)
        assert np.abs(start + time * move - frame).max() <= allowed and time >= progress - 1e-5
        progress = time
        if move.any() and np.abs(start + move - frame).max() <= allowed:
            step, progress = step + 1, 0
    assert step == len(keyframes) - 1


def mesh_object(name, points, edges):
    mesh = bpy.data.meshes.new(name)
    mesh.from_pydata([(*point, 0)[:3] for point in points], edges, [])
    obj = bpy.data.objects.new(name, mesh)
    bpy.context.scene.collection.objects.link(obj)
    return obj


def morph_objects():
    return [obj for obj in bpy.data.objects if obj.type == "MESH" and obj.data.shape_keys]
