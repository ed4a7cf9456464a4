"""What the user adds to a morph outlasts the next bake."""

import bpy
import pytest

from blender_polemorph import compat, engine
from blender_polemorph.scene import bake
from blender_polemorph.scene.morph.record import record_of
from tests.addon.inspection import assert_plays, census, played


def decorate(obj):
    obj.vertex_groups.new(name="Clade").add([1, 3], 0.5, "REPLACE")
    mesh = obj.data
    mesh.attributes.new("age", "FLOAT", "POINT").data[3].value = 7
    mesh.attributes.new("support", "INT", "EDGE").data[0].value = 95
    mesh["citation"] = "Darwin 1859"


def weighted(obj):
    return [vertex.index for vertex in obj.data.vertices if len(vertex.groups)]


def test_groups_attributes_and_properties_stay_with_the_same_tree(baked, settings):
    decorate(baked)
    settings.end.layout, before = "hv", census()[0]["meshes"]
    baked.data.name = "My Mesh"
    bpy.ops.polemorph.bake()
    mesh = baked.data
    assert (weighted(baked), baked.vertex_groups[0].name) == ([1, 3], "Clade")
    assert mesh.attributes["age"].data[3].value == 7 and mesh["citation"] == "Darwin 1859"
    assert mesh.attributes["support"].data[0].value == 95
    assert mesh.name == "My Mesh" and len(bpy.data.meshes) == len(before)
    assert not record_of(baked).notes and len(bpy.data.shape_keys) == 1


def test_they_follow_their_vertices_and_edges_into_another_order():
    obj = bake(engine.plan(engine.Drawing(engine.Tree("abcd", [(0, 1), (1, 2), (1, 3)]))))
    decorate(obj)
    morph = engine.plan(engine.Drawing(engine.Tree("bdac", [(0, 3), (1, 0), (2, 0)])))
    bake(morph, target=obj)
    assert weighted(obj) == [0, 1] and obj.data.attributes["age"].data[1].value == 7
    assert [edge.value for edge in obj.data.attributes["support"].data] == [0, 0, 95]
    assert_plays(played(obj), morph.keyframes)


def test_for_another_tree_they_are_kept_aside_with_a_warning(baked):
    decorate(baked)
    baked.shape_key_add(name="Wobble")
    baked.data.attributes["Color"].data[2].color = (1, 0, 1, 1)
    bake(engine.plan(*engine.example(vertices=5)), target=baked)
    (note,) = record_of(baked).notes
    assert all(
        name in note for name in ("Clade", "age", "support", "Wobble", "paint", "Morph Before")
    )
    kept = bpy.data.meshes["Morph Before"]
    assert kept.use_fake_user and "age" in kept.attributes and "citation" in baked.data


def test_the_users_paint_and_tube_settings_stay(baked, settings):
    baked.data.attributes["Color"].data[2].color = (1, 0, 1, 1)
    compat.set_modifier_input(baked.modifiers[0], "Radius", 0.25)
    bpy.ops.polemorph.bake()
    assert tuple(baked.data.attributes["Color"].data[2].color) == (1, 0, 1, 1)
    assert compat.modifier_input(baked.modifiers[0], "Radius") == 0.25
    baked.data.attributes.remove(baked.data.attributes["Color"])
    settings.radius = 0.125
    bpy.ops.polemorph.bake()
    assert tuple(baked.data.attributes["Color"].data[2].color) != (1, 0, 1, 1)
    assert compat.modifier_input(baked.modifiers[0], "Radius") == 0.125


def test_the_objects_own_animation_stays(baked):
    for frame in (1, 20):
        baked.location.y = frame
        baked.keyframe_insert("location", frame=frame)
    bpy.ops.polemorph.bake()
    bpy.context.scene.frame_set(20)
    assert baked.location.y == pytest.approx(20) and record_of(baked).proved
