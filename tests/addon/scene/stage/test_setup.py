"""The stage is ours only for as long as it is as we left it."""

import bpy
import pytest

from blender_polemorph import compat, engine
from blender_polemorph.scene import Style, bake
from tests.addon.inspection import duplicate


@pytest.fixture(scope="module")
def morph():
    return engine.plan(*engine.example(vertices=8))


def test_an_hdri_and_a_moved_ground_stay_while_the_theme_changes(morph, scene):
    obj = bake(morph)
    tree, ground = scene.world.node_tree, scene.objects["PoleMorph Ground"]
    light = next(node for node in tree.nodes if node.type == "BACKGROUND")
    tree.links.new(tree.nodes.new("ShaderNodeTexEnvironment").outputs[0], light.inputs["Color"])
    ground.location.z, ground.hide_render = -3, True
    bake(morph, Style(theme="light"), target=obj)
    assert [link.from_node.type for link in tree.links].count("TEX_ENVIRONMENT") == 1
    assert (ground.location.z, ground.hide_render) == (-3, True)
    assert scene.world.color.r > 0.8 and ground.data.attributes["Color"].data[0].color[0] > 0.8


def test_an_untouched_ground_follows_the_morph_and_a_copy_does_not(morph, scene):
    obj = bake(morph)
    ground = scene.objects["PoleMorph Ground"]
    copy = duplicate(ground)
    copy.name, obj.location.z, height = "A Wall", -5, copy.location.z
    bake(morph, target=obj)
    assert ground.location.z < -5 and copy.location.z == height


def parent_to_a_pivot(camera):
    camera.parent = bpy.data.objects["Cube"]


ADJUSTMENTS = {
    "parent": parent_to_a_pivot,
    "constraint": lambda camera: camera.constraints.new("TRACK_TO"),
    "lens": lambda camera: setattr(camera.data, "lens", 24),
    "turn": lambda camera: setattr(camera, "rotation_euler", (1, 0, 0)),
    "orthographic": lambda camera: setattr(camera.data, "type", "ORTHO"),
    "animation": lambda camera: camera.keyframe_insert("location"),
}


@pytest.mark.parametrize("how", [*ADJUSTMENTS, None])
def test_a_startup_camera_that_was_worked_on_is_the_users(morph, how):
    bpy.ops.wm.read_factory_settings()
    scene = bpy.context.scene
    before = scene.camera, scene.world, scene.view_settings.view_transform
    if how:
        ADJUSTMENTS[how](scene.camera)
    bake(morph)
    after = scene.camera, scene.world, scene.view_settings.view_transform
    assert [a == b for a, b in zip(before, after)] == [bool(how)] * 3


def test_the_users_world_and_view_transform_stay_without_a_camera(morph, scene):
    world = scene.world = bpy.data.worlds.new("Mine")
    world.color, scene.view_settings.view_transform = (0, 0, 0.4), "Raw"
    bake(morph)
    assert scene.camera and (scene.world, scene.view_settings.view_transform) == (world, "Raw")


@pytest.mark.parametrize("edited", [False, True])
def test_our_cameras_path_is_redone_unless_the_user_edited_it(morph, scene, edited):
    obj = bake(morph)

    def first_key():
        return compat.fcurves(scene.camera.parent)[0].keyframe_points[0].co

    first_key().y += edited
    before, obj.location.x = first_key().y, 30
    bake(morph, target=obj)
    assert (first_key().y == before) == edited


def test_a_deleted_camera_comes_back_without_a_second_rig(morph, scene):
    obj, count = bake(morph), len(scene.objects)
    bpy.data.objects.remove(scene.camera)
    bake(morph, target=obj)
    assert scene.camera and len(scene.objects) == count
