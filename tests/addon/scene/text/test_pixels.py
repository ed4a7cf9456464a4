"""Text and edges stand out in the rendered picture."""

import bpy
import numpy as np
import pytest

from blender_polemorph import engine
from blender_polemorph.scene import Style, bake, restyle
from blender_polemorph.scene.morph.record import record_of
from tests.addon.viewing import add_user_camera, contrast_of, picture

STANDS_OUT = 0.3


@pytest.fixture
def morph(scene):
    scene.render.resolution_x, scene.render.resolution_y = 480, 270
    tree = engine.Tree(["Ant", "Bee", "Cat"], [(0, 1), (0, 2)], root=0, lengths=[1, 2])
    start, end = (engine.layout(tree, name) for name in ("phylogram", "tidy"))
    start.caption = "A caption"
    return engine.plan(start, end, "glide")


def give_own_world(scene, grey):
    scene.world = bpy.data.worlds.new("Mine")
    scene.world.color = (grey,) * 3
    for node in scene.world.node_tree.nodes if scene.world.node_tree else ():
        if node.type == "BACKGROUND":
            node.inputs["Color"].default_value = (grey, grey, grey, 1)


def assert_stand_out(folder, *names, **options):
    for name in names:
        assert contrast_of(bpy.data.objects[name], folder, 1, **options) > STANDS_OUT, name


@pytest.mark.parametrize("quality", ["draft", "final"])
@pytest.mark.parametrize("theme", ["dark", "light"])
def test_labels_captions_and_edges_in_both_themes(morph, tmp_path, theme, quality):
    obj = bake(morph, Style(theme=theme, duration=1))
    assert_stand_out(tmp_path, "Labels", "Caption", quality=quality, size=(400, 225))
    for child in obj.children:
        child.animation_data_clear()
        child.hide_render = True
    assert_stand_out(tmp_path, "Morph", quality=quality, size=(400, 225))


@pytest.mark.parametrize("how", ["user camera", "no stage", "two morphs", "moved text"])
def test_ink_and_ground_agree_after_a_change_of_theme(morph, scene, tmp_path, how):
    obj = bake(morph, Style(duration=1))
    if how == "user camera":
        add_user_camera(scene)
    elif how == "two morphs":
        obj = bake(morph, Style(duration=1))
        scene.render.resolution_x, scene.render.resolution_y = 960, 540
    elif how == "moved text":
        scene.objects["Caption"].location.x += 0.1 * scene.objects["Caption"].scale.x
        scene.objects["Scale Bar"].location.x += 0.1
    restyle(obj, Style(theme="light", stage=how != "no stage", duration=1))
    assert picture(tmp_path, 1)[0, 0, :3].min() > 0.8
    texts = [o for o in scene.objects if o.type == "FONT" or o.name.startswith("Labels")]
    assert len(texts) == 2 + 2 * (how == "two morphs")
    assert_stand_out(tmp_path, *(part.name for part in texts))
    assert all(max(o.color[:3]) < 0.1 for o in scene.objects if o.name.startswith("Scale"))


@pytest.mark.parametrize(("grey", "theme"), [(0.05, "light"), (0.9, "dark")])
def test_text_can_be_read_against_the_users_own_world(morph, scene, tmp_path, grey, theme):
    add_user_camera(scene)
    give_own_world(scene, grey)
    scene.view_settings.view_transform = "Standard"
    obj = bake(morph, Style(theme=theme, duration=1))
    assert_stand_out(tmp_path, "Labels", "Caption")
    assert "Your world is" in record_of(obj).look_notes[0]


@pytest.mark.parametrize("how", ["switched off", "deleted"])
def test_text_follows_the_users_world_once_our_ground_is_gone(morph, scene, tmp_path, how):
    obj = bake(morph, Style(duration=1))
    give_own_world(scene, 0.9)
    if how == "deleted":
        bpy.data.objects.remove(scene.objects["PoleMorph Ground"])
    restyle(obj, Style(duration=1, ground=how == "deleted"))
    assert_stand_out(tmp_path, "Labels")
    restyle(obj, Style(duration=1, ground=False))
    restyle(obj, Style(duration=1))
    assert picture(tmp_path, 1)[0, 0, :3].max() < 0.4
    assert_stand_out(tmp_path, "Labels")


def test_a_theme_from_another_scene_reaches_the_first_ones_ground(morph, tmp_path):
    obj, other = bake(morph, Style(duration=1)), bpy.data.scenes.new("Two")
    other.collection.objects.link(obj)
    restyle(obj, Style(theme="light", duration=1), scene=other)
    assert picture(tmp_path, 1)[0, 0, :3].min() > 0.8


def test_a_shifted_caption_keeps_its_shift_in_another_shape_of_picture(morph, scene):
    obj = bake(morph)
    caption = scene.objects["Caption"]
    caption.location.x += caption.scale.x
    scene.render.resolution_y *= 4
    restyle(obj, Style())
    x, y, z = caption.location
    top = max(corner.y / corner.z * z for corner in scene.camera.data.view_frame(scene=scene))
    assert x == pytest.approx(caption.scale.x) and 0.8 < y / top < 1


def test_a_faint_label_is_see_through_in_a_transparent_draft(morph, scene, tmp_path):
    bake(morph, Style(highlight="Bee", duration=1))
    for part in scene.objects:
        if part.type != "EMPTY":
            part.animation_data_clear()
        part.hide_render = part.type in ("MESH", "FONT") and part.name != "Labels"
    before = set(bpy.data.objects)
    pixels = picture(tmp_path, 1, size=(960, 540), transparent=True).reshape(-1, 4)
    alpha = pixels[:, 3]
    assert (alpha > 0.95).sum() > 50 and (np.abs(alpha - 0.34) < 0.03).sum() > (alpha > 0.95).sum()
    assert pixels[alpha > 0.3, :3].min() > 0.6
    assert set(bpy.data.objects) == before
