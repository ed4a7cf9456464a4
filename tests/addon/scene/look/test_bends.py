import bpy
import numpy as np
import pytest

from blender_polemorph import engine
from blender_polemorph.scene import (
    Style,
    bake,
    drawing_from_object,
    object_from_drawing,
    verify_object,
)
from blender_polemorph.scene.morph.record import record_of
from tests.addon.inspection import assert_plays, evaluated, played, points_of

TREE = "((Ant:1,Bee:3):2,(Cat:1,Dog:1):0.5);"


@pytest.fixture
def tree(write):
    return engine.read(write("t.nwk", TREE)).tree


def bars(frame):
    bpy.context.scene.frame_set(frame)
    return [o for o in bpy.data.objects if o.name.startswith("Scale Bar") and not o.hide_render]


@pytest.mark.parametrize("color_by", ["path", "depth"])
def test_a_bend_has_no_bead_or_label_and_the_colour_of_its_edge(tree, color_by):
    morph = engine.plan(engine.layout(tree, "phylogram"), engine.layout(tree, "cladogram"), "glide")
    obj = bake(morph, Style(radius=0.05, color_by=color_by))
    assert_plays(played(obj), morph.keyframes)
    surface = points_of(evaluated(obj, 1))
    distances = np.linalg.norm(surface[:, None] - morph.keyframes[0], axis=2)
    beads = np.where(distances < 0.2, distances, 0).max(axis=0)
    assert (beads[:7] > 0.07).all() and beads[7:] == pytest.approx([0.05] * 6, rel=1e-3)
    colors = [tuple(item.color) for item in obj.data.attributes["Color"].data]
    assert all(colors[a] == colors[b] for a, b in morph.edges if a >= 7)
    assert (
        max(v.vector[0] for v in bpy.data.objects["Labels"].data.attributes["polemorph_state"].data)
        < 7
    )
    assert verify_object(obj).crossing_free


def test_a_scale_bar_stands_by_each_drawing_that_is_to_scale(tree, scene):
    drawings = [engine.layout(tree, name) for name in ("phylogram", "cladogram", "circular")]
    morph = engine.plan(drawings[0], drawings[1:], "glide")
    arrivals = record_of(bake(morph)).arrivals
    for stop, drawing, length in zip(morph.stops, drawings, (0.5, None, 1)):
        shown = bars(arrivals[stop])
        assert len(shown) == bool(drawing.scale)
        for bar in shown:
            line = points_of(evaluated(bar))[:4]
            assert np.ptp(line[:, 0]) / drawing.scale == pytest.approx(length, rel=1e-4)
            assert line[:, 1].max() < morph.keyframes[stop, :, 1].min()


def test_two_files_keep_their_own_lengths_under_one_bar(settings, scene, write):
    for source, name, text in zip(settings.sources(), "ab", (TREE, TREE.replace(":3", ":8"))):
        source.kind, source.path = "FILE", str(write(f"{name}.nwk", text))
        source.anew, source.layout = True, "phylogram"
    settings.same_scale, settings.method = True, "glide"
    bpy.ops.polemorph.bake()
    assert played(settings.target)[[0, -1], 3, 0] == pytest.approx([0, 5], abs=1e-4)
    assert bars(1) == bars(scene.frame_end // 2) == bars(scene.frame_end) != []


def test_a_mesh_remembers_which_vertices_are_bends(tree):
    drawing = drawing_from_object(object_from_drawing(engine.layout(tree, "phylogram")))
    assert drawing.tree.bends.sum() == 6
    assert len(engine.plan(drawing, engine.layout(drawing, "tidy")).tree) == 13


def test_a_vertex_group_outlasts_a_change_of_bends(tree):
    obj = bake(engine.plan(engine.Drawing(tree)))
    obj.vertex_groups.new(name="Clade").add([1, 3], 1, "REPLACE")
    for name in ("circular", "phylogram", "tidy"):
        morph = engine.plan(engine.layout(tree, name))
        bake(morph, target=obj)
        assert [v.index for v in obj.data.vertices if len(v.groups)] == [1, 3]
        assert not record_of(obj).notes and verify_object(obj).crossing_free
        assert_plays(played(obj), morph.keyframes)


@pytest.mark.parametrize(
    ("choices", "expected"),
    [
        ({}, ("dance", False, "auto")),
        (
            dict.fromkeys(("method", "from_layout", "to_layout"), "suited"),
            ("glide", True, "circular"),
        ),
        ({"method": "short", "to_layout": "hv"}, ("short", False, "hv")),
    ],
)
def test_morph_a_file_takes_a_method_and_layouts(settings, write, choices, expected):
    bpy.ops.polemorph.open_tree(filepath=str(write("t.nwk", TREE)), **choices)
    assert (settings.method, settings.start.anew, settings.end.layout) == expected
    before = played(settings.target)
    bpy.ops.polemorph.bake()  # the panel now describes that morph
    assert (played(settings.target) == before).all() and (before.shape[1] > 7) == expected[1]
