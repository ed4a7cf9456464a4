"""Each of a picture's marks as one mesh, which follows the mark by shape keys."""

import numpy as np
from bpy.types import NodeTree, Object

from ..engine import Mark
from .blocks.meshes import Array, halved, new_mesh, set_attribute
from .blocks.nodes import GeometryGroup, add_modifier
from .look.fade import faded_color, store_fade
from .look.materials import paint_unlit, painted
from .look.painting import COLOR, linear, paint
from .morph.keyframes import add_shape_keys, show_between
from .morph.parts import FRAMED, add_part
from .morph.renewal import SLOT
from .text.glyphs import typeset

_DOT = "polemorph_dot"  # of a point: the first and the last frame of its dot, and 1 if it has one


def add_mark(obj: Object, mark: Mark, font: str) -> None:
    faces, lines, dots = mark.faces, mark.lines, mark.dots
    points: list[Array] = []
    triangles: list[Array] = [np.zeros((0, 3))]

    def take(keyframes: Array) -> int:
        """Add points to the mesh, and give the number of the first."""
        points.append(keyframes)
        return sum(earlier.shape[1] for earlier in points[:-1])

    if faces:
        triangles.append(take(faces.points) + halved(faces.quads))
    for number, letters in enumerate(typeset(mark.texts.texts, font) if mark.texts else ()):
        triangles.append(take(mark.texts.place(number, letters.points)) + letters.triangles)
    edges = take(lines.points) + lines.edges if lines else ()
    first_dot = take(dots.points) if dots else 0
    keyframes = np.concatenate(points, axis=1, dtype=np.float32)
    title = mark.title or mark.name.capitalize()

    mesh = new_mesh(title, keyframes[0], edges, np.concatenate(triangles))
    part = add_part(obj, title, mesh, mark.role)
    part[SLOT], part[FRAMED] = mark.slot, mark.is_framed
    add_shape_keys(part, keyframes, [title] * len(keyframes), mark.timing, mark.ease, mark.times)
    show_between(part, *mark.shown)
    if faces and faces.colors is not None:
        before, colors = np.tile(mark.color, (2, len(mesh.vertices), 1))
        colors[faces.quads] = faces.colors[:, None]
        before[faces.quads] = (faces.colors if faces.before is None else faces.before)[:, None]
        paint(mesh, linear(colors))
        store_fade(mesh, 0, np.tile([*faces.fade, 1], (len(colors), 1)), {COLOR: (before, colors)})
        mesh.materials.append(painted("Ink"))
        add_modifier(part, "fade", _fade_group)
    else:
        paint_unlit(part, mark.color, mark.opacity)
    if lines:
        add_modifier(part, "wires", _wire_group, "loose", Radius=lines.radius, Sides=10)
    if dots:
        rows = np.zeros((len(mesh.vertices), 3))
        rows[first_dot:, :2], rows[first_dot:, 2] = dots.frames, 1
        set_attribute(mesh, _DOT, "FLOAT_VECTOR", rows)
        add_modifier(part, "marks", _dot_group, "spans", Radius=dots.radius)


def _fade_group() -> NodeTree:
    """Build the nodes that pass from the colours at the start of a leg to those at its end."""
    group = GeometryGroup("PoleMorph Fade", "fade")
    now = faded_color(group, COLOR, 1)
    return group.finish(group.stored(group.geometry, COLOR, "FLOAT_COLOR", now))


def _wire_group() -> NodeTree:
    """Build the nodes that give a plain thickness to the edges that belong to no face."""
    group = GeometryGroup("PoleMorph Wires", "wires")
    radius = group.input("Radius", "Float", min_value=0.0, description="Radius of the wires")
    sides = group.input("Sides", "Int", min_value=3, description="Sides of a wire")
    circle = group.add("GeometryNodeCurvePrimitiveCircle", {"Resolution": sides, "Radius": radius})
    is_loose = group.math("LESS_THAN", group.add("GeometryNodeInputMeshEdgeNeighbors"), 0.5)
    curves = group.add("GeometryNodeMeshToCurve", {"Mesh": group.geometry, "Selection": is_loose})
    wires = group.add("GeometryNodeCurveToMesh", {"Curve": curves, "Profile Curve": circle})
    return group.finish(group.join(wires))


def _dot_group() -> NodeTree:
    """Build the nodes that put a ball on each point whose dot shows now."""
    group = GeometryGroup("PoleMorph Marks", "marks")
    radius = group.input("Radius", "Float", min_value=0.0, description="Radius of the dots")
    first, last, is_dot = group.split(group.attribute(_DOT, "FLOAT_VECTOR"))
    nearest = group.add("ShaderNodeClamp", {"Value": group.frame(), "Min": first, "Max": last})
    is_now = group.math("MULTIPLY", is_dot, group.math("COMPARE", nearest, group.frame(), 0))
    ball = group.add("GeometryNodeMeshIcoSphere", {"Radius": radius, "Subdivisions": 2})
    inputs = {"Points": group.geometry, "Selection": is_now, "Instance": ball}
    balls = group.add("GeometryNodeInstanceOnPoints", inputs)
    return group.finish(group.join(group.add("GeometryNodeRealizeInstances", {"Geometry": balls})))
