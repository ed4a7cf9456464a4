"""Reading back what Blender evaluates, without the add-on's help."""

import bpy
import numpy as np

KINDS = ("objects", "meshes", "materials", "node_groups", "actions", "curves", "collections")
KINDS += ("shape_keys",)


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


# What Blender changes by itself: caches, counters and the state of its own interface.
_VOLATILE = {"rna_type", "original", "depsgraph", "session_uid", "tag", "preview", "persistent_uid"}
_VOLATILE |= {
    "execution_time",
    "is_dirty",
    "tool_settings",
    "statistics",
    "use_nodes",
    "selected_studio_light",
}


def snapshot():
    """Every property of every scene, object, world, material, camera and light, by its path."""
    found = {"census": census(), "scene": bpy.context.scene.name}
    kinds = ("scenes", "objects", "worlds", "materials", "cameras", "lights", "curves")
    waiting = [(f"{k}[{block.name}]", block, 0) for k in kinds for block in getattr(bpy.data, k)]
    while waiting:
        path, struct, depth = waiting.pop()
        for name in {prop.identifier for prop in struct.bl_rna.properties} - _VOLATILE:
            value, kind = getattr(struct, name, None), struct.bl_rna.properties[name].type
            members = list(value or ()) if kind == "COLLECTION" else [value]
            for index, member in enumerate(members):
                place = f"{path}.{name}[{index}]"
                if isinstance(member, bpy.types.ID):
                    found[place] = member.name
                elif not isinstance(member, bpy.types.bpy_struct):
                    found[place] = repr(np.array(member).tolist())
                elif depth < 3:
                    waiting.append((place, member, depth + 1))
    for scene in bpy.data.scenes:
        layer = scene.view_layers[0]
        found[scene.name] = [(o.name, o.select_get(view_layer=layer)) for o in layer.objects]
    return found


def differences(before, after):
    keys = before.keys() | after.keys()
    return {k: (before.get(k), after.get(k)) for k in keys if before.get(k) != after.get(k)}


def select_only(*objects):
    for obj in bpy.context.view_layer.objects:
        obj.select_set(obj in objects)
    bpy.context.view_layer.objects.active = objects[0]


def duplicate(*objects):
    """As Shift-D does. Returns the copy of the first."""
    for obj in objects:
        obj.hide_select = False
    select_only(*objects)
    bpy.ops.object.duplicate()
    return bpy.context.view_layer.objects.active


def markers(scene):
    return sorted((marker.frame, marker.name) for marker in scene.timeline_markers)
