"""Strips, bars, discs and fades as Blender renders them, and as the panel sets them."""

from types import SimpleNamespace

import bpy
import numpy as np
import pytest

from blender_polemorph import engine
from blender_polemorph.scene import Style, bake, restyle, verify_object
from blender_polemorph.scene.morph.parts import parts_of
from blender_polemorph.scene.morph.record import record_of
from tests.addon.viewing import picture
from tests.support import ROOT

EXAMPLES = ROOT / "docs" / "examples"
SIZE = (480, 270)


def color_at(pixels, point):
    """The colour of a render at a point in the world, on the frame that was rendered last."""
    scene, graph = bpy.context.scene, bpy.context.evaluated_depsgraph_get()
    height, width = pixels.shape[:2]
    lens = scene.camera.calc_matrix_camera(graph, x=width, y=height)
    x, y, _, w = np.array(lens @ scene.camera.matrix_world.inverted()) @ (*point, 1)
    return pixels[int((y / w + 1) / 2 * height), int((x / w + 1) / 2 * width)]


def rendered(folder, frame, size=SIZE, **options):
    bpy.context.scene.frame_set(frame)
    return picture(folder, frame, size, **options)


def recoloured(*colors):
    def node(key, color, left=None):
        return SimpleNamespace(key=key, color=color, left=left, right=None)

    return [engine.from_object(node(2, color, node(1, "green"))) for color in colors]


@pytest.mark.parametrize("options", [{}, {"transparent": True}, {"quality": "final"}])
def test_a_disc_hides_its_edge_and_fades_from_red_to_blue(tmp_path, options):
    morph = engine.plan(*recoloured("red", "blue"), "glide", changes=True)
    obj = bake(morph, Style())
    (_, leaves), (arrives, _) = record_of(obj).holds
    labels, points = engine.present(morph).labels, morph.drawing_at(0).positions
    top = morph.drawing_at(0).tree.names.index("2")
    way = (points[1 - top] - points[top]) / np.linalg.norm(points[1 - top] - points[top])
    on_the_edge = points[top] + 0.72 * labels.sizes[0, 0] * labels.plates.corner * way
    frames = (leaves, (leaves + arrives) // 2, arrives)
    red, both, blue = (color_at(rendered(tmp_path, f, **options), on_the_edge) for f in frames)
    assert np.allclose([red, blue], [(1, 0, 0, 1), (0, 0, 1, 1)], atol=0.1)
    assert both[0] > 0.3 and both[2] > 0.3


def test_one_tree_fades_through_the_colours_of_several_stops(tmp_path):
    drawings = [engine.layout(d, "tidy") for d in recoloured("red", "blue", "yellow")]
    morph = engine.plan(drawings[0], drawings[1:], "glide")
    obj = bake(morph, Style(nodes="beads", labels=0, radius=0.4))
    restyle(obj, Style(nodes="beads", labels=0, radius=0.4, color_by="file"))
    top = morph.tree.names.index("2")
    for stop, (frame, _), wanted in zip(morph.stops, record_of(obj).holds, ("100", "001", "110")):
        color = color_at(rendered(tmp_path, frame), morph.keyframes[stop, top])
        assert (color[:3] > 0.4).tolist() == [digit == "1" for digit in wanted]
    restyle(obj, Style(nodes="beads", labels=0, radius=0.4))
    assert color_at(rendered(tmp_path, 1), morph.keyframes[0, top])[:3].min() > 0.6
    assert verify_object(obj).crossing_free


def test_the_panel_joins_a_table_and_shows_its_settings_at_once(settings, drawn, tmp_path):
    settings.start.kind, settings.start.path = "FILE", str(EXAMPLES / "primates.nwk")
    bpy.ops.polemorph.add_table()
    settings.tables[0].path = str(EXAMPLES / "primates.csv")
    assert "Bake to Join" in drawn()
    bpy.ops.polemorph.add_step(action="circular")
    bpy.ops.polemorph.bake()
    obj = settings.target
    settings.strips, settings.clades, settings.axis = "diet; home", "Human,Gibbon=Apes", "ago"
    assert not settings.look_problem
    (margin,) = (part for part in parts_of(obj) if part.name.startswith("Strips and Bars"))
    colors = np.array([point.color[:3] for point in margin.data.attributes["Color"].data])
    pixels = rendered(tmp_path, 1, (640, 360))  # so that a block has pixels to itself
    corners = np.array([v.co[:] for v in margin.data.vertices])
    first = color_at(pixels, (corners[0] + corners[3]) / 2)
    assert np.allclose(first[:3] ** 2.2, colors[0], atol=0.08)
    assert {"Strip 1, diet:", "Strip 2, home:"} <= {
        part.data.body for part in parts_of(obj) if part.type == "FONT"
    }

    settings.label_by = "nickname"
    assert "latin name" in settings.look_problem
    settings.label_by = settings.strips = settings.clades = ""
    assert not any(part.name.startswith("Strips") for part in bpy.data.objects)
    bpy.ops.polemorph.remove_table(index=0)
    assert not settings.tables and not settings.look_problem


def test_another_file_drops_the_table_and_what_needs_it(settings, write):
    settings.tables.add().path = str(EXAMPLES / "primates.csv")
    settings.set_quietly(strips="diet", clades="Human,Gibbon")
    bpy.ops.polemorph.open_tree(filepath=str(write("t.nwk", "((Ant,Bee),Cat);")))
    assert settings.target and not (settings.tables or settings.strips or settings.clades)
