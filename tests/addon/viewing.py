"""What the camera sees of the meshes that Blender evaluates."""

import bpy
import numpy as np

from tests.addon.inspection import evaluated, points_of


def in_picture(obj, frame):
    """Its points, with the picture running from -1 to 1 on both axes."""
    scene = bpy.context.scene
    points = points_of(evaluated(obj, frame))
    graph, render = bpy.context.evaluated_depsgraph_get(), scene.render
    lens = scene.camera.calc_matrix_camera(graph, x=render.resolution_x, y=render.resolution_y)
    matrix = np.array(lens @ scene.camera.matrix_world.inverted() @ obj.matrix_world)
    seen = np.pad(points, ((0, 0), (0, 1)), constant_values=1) @ matrix.T
    return seen[:, :2] / seen[:, 3:]


def attribute(mesh, name):
    layer = mesh.attributes[name]
    values = np.empty(len(layer.data), np.int32 if layer.data_type == "INT" else np.float32)
    layer.data.foreach_get("value", values)
    return values


def labels_on(frame):
    """For each label that is drawn, its points in the picture and its opacity."""
    part = bpy.data.objects["Labels"]
    points, mesh = in_picture(part, frame), evaluated(part)
    if not len(points):
        return {}
    numbers, opacities = attribute(mesh, "polemorph_label"), attribute(mesh, "polemorph_opacity")
    return {n: (points[numbers == n], opacities[numbers == n][0]) for n in set(numbers.tolist())}


_ANGLES = np.linspace(0, np.pi, 180, endpoint=False)
_DIRECTIONS = np.array([np.cos(_ANGLES), np.sin(_ANGLES)], np.float32)


def overlaps(ours, theirs=None):
    """How many pairs of these sets of points have convex hulls that no line separates."""

    def spans(sets):
        along = (points.astype(np.float32) @ _DIRECTIONS for points in sets)
        return np.array([[p.min(axis=0), p.max(axis=0)] for p in along])

    if not len(ours):
        return 0
    a, b = spans(ours)[:, None], spans(ours if theirs is None else theirs)[None]
    meet = ((a[:, :, 0] < b[:, :, 1]) & (b[:, :, 0] < a[:, :, 1])).all(axis=2)
    return int((np.triu(meet, 1) if theirs is None else meet).sum())


def surface_of(obj, frame):
    """The points that belong to a face."""
    mesh = evaluated(obj, frame)
    corners = np.empty(len(mesh.loops), np.int32)
    mesh.loops.foreach_get("vertex_index", corners)
    return points_of(mesh)[np.unique(corners)]


def distances_to(points, segments):
    """For each point and segment."""
    tails, spans = segments[:, 0], segments[:, 1] - segments[:, 0]
    offsets = points[:, None] - tails
    along = ((offsets * spans).sum(axis=2) / (spans**2).sum(axis=1).clip(1e-30)).clip(0, 1)
    return np.linalg.norm(offsets - along[..., None] * spans, axis=2)


def picture(folder, frame, size=None, **options):
    """As it is rendered: rows of sRGB and alpha, from the bottom up."""
    from blender_polemorph.scene import Output, write

    write(folder / "picture#.png", Output(frames=(frame, frame), size=size, **options))
    image = bpy.data.images.load(str(folder / f"picture{frame}.png"))
    pixels = np.array(image.pixels[:]).reshape(image.size[1], image.size[0], 4)
    bpy.data.images.remove(image)
    return pixels


def contrast_of(obj, folder, frame, **options):
    """How far the pixels that it covers best differ from what is there without it, from 0 to 1."""
    shown = picture(folder, frame, **options)
    layers = [(home, home.objects.unlink(obj)) for home in obj.users_collection]
    hidden = picture(folder, frame, **options)
    for collection, _ in layers:
        collection.objects.link(obj)
    return np.sort(np.abs(shown - hidden)[..., :3].mean(axis=2), axis=None)[-8]


def add_user_camera(scene):
    camera = bpy.data.objects.new("Mine", bpy.data.cameras.new("Mine"))
    scene.collection.objects.link(camera)
    camera.location.z, scene.camera = 45, camera
    return camera
