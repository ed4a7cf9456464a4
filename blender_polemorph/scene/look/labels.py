"""Labels that follow their vertices and face the camera, by Geometry Nodes alone.

On the first and last drawing each label points its own way. In between they all lie level.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ... import compat, engine
from ...options import Style
from ..blocks.meshes import new_mesh, set_attribute
from ..blocks.nodes import GeometryGroup, add_modifier, modifier_of, output
from ..morph.parts import add_part, parts_of
from ..morph.timing import Timing
from .corners import own_sizes
from .glyphs import joined, typeset
from .label_placement import FEW, OVERHEAD, STANDING, Placement, label_texts
from .materials import ink
from .palette import THEMES, srgb
from .tubes import drawings_extent

_TURNING_FRAMES = 14
_REACH = "polemorph_reach"


def add_labels(obj: Any, morph: engine.Morph, paths: Any, timing: Timing, style: Style) -> None:
    if style.labels is not None and style.labels <= 0:
        return
    texts = label_texts(morph.tree, own_sizes(morph.tree, paths))
    if not texts or (style.labels is None and len(texts) > FEW):
        return
    ends = morph.keyframes[[0, -1]].astype(float)
    extent = drawings_extent(morph)
    height = extent * float(
        np.clip(0.17 / np.sqrt(min(len(texts), style.labels or FEW)), 0.026, 0.05)
    )
    vertices, shapes = np.array(list(texts)), typeset(texts.values())
    widths = height * np.array([shape.width for shape in shapes])

    placements = []
    for points in ends:
        is_overhead = style.camera != "still" and np.ptp(points[:, 2]) < 0.1 * extent
        tilt = np.radians(OVERHEAD if is_overhead else STANDING)
        seen = points @ np.array([1, 1j * np.sin(tilt), 1j * np.cos(tilt)])
        placements.append(Placement(seen, paths.parent, vertices, widths, height))
    shown, hidden = _selection(placements, len(texts), style.labels or FEW)
    if not shown:
        return

    words = joined([shapes[label] for label in shown], advance=False)
    label = np.repeat(shown, [len(shapes[label].points) for label in shown])
    flat = height * (words.points + np.array([0.55, -0.28]))
    mesh = new_mesh("Labels", np.pad(flat, ((0, 0), (0, 1))), faces=words.triangles)
    set_attribute(mesh, "vertex", "INT", vertices[label])
    for name, placement, is_hidden in zip(("first", "last"), placements, hidden):
        direction = placement.directions
        # To stay upright, a label that points left is slid back by its width, not turned over.
        leftward = direction.real < -1e-6
        turn, slide = (
            np.angle(np.where(leftward, -direction, direction)),
            -(widths + 1.1 * height) * leftward,
        )
        set_attribute(mesh, name, "FLOAT_VECTOR", np.column_stack([turn, slide, is_hidden])[label])
    part = add_part(obj, mesh.name, mesh, "labels")
    ink(part, srgb(THEMES[style.theme].ink)[0])
    part[_REACH] = [widths[shown].max() + height, max(p.overhang for p in placements) + height]
    add_modifier(
        part,
        "labels",
        _label_group,
        Morph=obj,
        Leave=float(timing.departures[0]),
        Arrive=float(timing.arrivals[-1]),
        Floor=float(morph.keyframes[..., 2].min()),
    )


def _selection(placements: list[Placement], count: int, most: int) -> tuple[list[int], Any]:
    """The labels to make, and for each drawing those that have no room there and sit it out.

    Of a few labels, each appears in at least one drawing, as a missing name would mislead.
    """
    hidden = np.ones((len(placements), count), dtype=bool)
    shown: list[int] = []
    for label in range(count):
        clear = [
            p.is_clear(label, [v for v in shown if not out[v]])
            for p, out in zip(placements, hidden)
        ]
        if len(shown) < most and (any(clear) or count <= min(most, FEW)):
            shown.append(label)
            hidden[:, label] = np.logical_not(clear) & any(clear)
    return shown, hidden


def label_reach(morphs: list[Any]) -> Any:
    """How far the labels of these morphs stick out, sideways and up or down."""
    reaches = [list(part[_REACH]) for obj in morphs for part in parts_of(obj) if _REACH in part]
    return np.max([[0, 0], *reaches], axis=0)


def face_labels_to(camera: Any, obj: Any) -> None:
    for part in parts_of(obj):
        if modifier := modifier_of(part, "labels"):
            compat.set_modifier_input(modifier, "Camera", camera)


def retime_labels(obj: Any, timing: Timing) -> None:
    for modifier in filter(None, (modifier_of(part, "labels") for part in parts_of(obj))):
        compat.set_modifier_input(modifier, "Leave", float(timing.departures[0]))
        compat.set_modifier_input(modifier, "Arrive", float(timing.arrivals[-1]))


def _label_group() -> Any:
    group = GeometryGroup("PoleMorph Labels", "labels")
    morph = group.input("Morph", "Object", description="The baked object to follow")
    camera = group.input("Camera", "Object", description="The camera to face")
    leave = group.input("Leave", "Float", description="The frame on which the morph begins")
    arrive = group.input("Arrive", "Float", description="The frame on which it is complete")
    floor = group.input("Floor", "Float", description="Labels stay above this height")

    frame = output(group.add("GeometryNodeInputSceneTime"), "Frame")

    def fading(pose: str, frames_away: Any) -> Any:
        """A pose is a turn, a slide along the text, and whether the label is hidden."""
        ramp: dict[str | int, Any] = {
            "Value": frames_away,
            "From Max": _TURNING_FRAMES,
            "To Min": 1,
            "To Max": 0,
        }
        weight = group.add("ShaderNodeMapRange", ramp, interpolation_type="SMOOTHSTEP")
        return group.scaled(group.attribute(pose, "FLOAT_VECTOR"), weight)

    first = fading("first", group.math("SUBTRACT", frame, leave))
    last = fading("last", group.math("SUBTRACT", arrive, frame))
    turn = group.add("ShaderNodeSeparateXYZ", {0: group.vector_math("ADD", first, last)})
    slide = group.add("ShaderNodeCombineXYZ", {"X": output(turn, "Y")})
    point = group.vector_math("ADD", group.add("GeometryNodeInputPosition"), slide)
    point = group.scaled(point, group.math("SUBTRACT", 1, output(turn, "Z")))
    point = group.add(
        "ShaderNodeVectorRotate", {"Vector": point, "Angle": turn}, rotation_type="Z_AXIS"
    )

    view = group.add("GeometryNodeObjectInfo", {"Object": camera}, transform_space="RELATIVE")
    point = group.add(
        "ShaderNodeVectorRotate",
        {"Vector": point, "Rotation": output(view, "Rotation")},
        rotation_type="EULER_XYZ",
    )
    point = group.vector_math(
        "ADD", point, group.vertex_of(morph, group.attribute("vertex", "INT"))
    )

    # What would dip under the ground slides up its line of sight, and so looks the same.
    sight = group.vector_math("SUBTRACT", output(view, "Location"), point)
    height, rise = (
        group.vector_math("DOT_PRODUCT", vector, (0, 0, 1)) for vector in (point, sight)
    )
    sunk = group.math("MAXIMUM", group.math("SUBTRACT", floor, height), 0)
    point = group.vector_math("ADD", point, group.scaled(sight, group.math("DIVIDE", sunk, rise)))
    return group.finish(
        group.add("GeometryNodeSetPosition", {"Geometry": group.geometry, "Position": point})
    )
