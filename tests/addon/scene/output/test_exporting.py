"""What is written holds what the timeline shows."""

import json
import re
import struct

import bpy
import numpy as np
import pytest

from blender_polemorph import compat, engine
from blender_polemorph.scene import Output, Style, bake, write
from blender_polemorph.scene.output.writing import available_suffixes
from tests.addon.inspection import evaluated, points_of

IMPORTERS = {".glb": "import_scene.gltf", ".abc": "wm.alembic_import", ".usda": "wm.usd_import"}


def needing(*suffixes):
    missing = pytest.mark.skip(reason="this Blender was built without it")
    cases = [pytest.param(s, marks=() if s in available_suffixes() else missing) for s in suffixes]
    return pytest.mark.parametrize("suffix", cases)


@pytest.fixture(scope="module")
def morph():
    return engine.plan(*engine.example(vertices=6))


def imported(path):
    bpy.ops.wm.read_factory_settings(use_empty=True)
    module, name = IMPORTERS[path.suffix].split(".")
    with compat.old_numpy_names():
        getattr(getattr(bpy.ops, module), name)(filepath=str(path))
    (obj,) = (obj for obj in bpy.data.objects if obj.type == "MESH")
    return obj


def box_in_the_world(obj, frame):
    points, matrix = points_of(evaluated(obj, frame)), np.array(obj.matrix_world)
    points = points @ matrix[:3, :3].T + matrix[:3, 3]
    return np.array([points.min(axis=0), points.max(axis=0)])


def texture(obj, folder):
    (folder / "maps").mkdir()
    image = bpy.data.images.new("Bark", 4, 4)
    image.filepath_raw, image.file_format = str(folder / "maps" / "bark.png"), "PNG"
    image.save()
    tree = obj.data.materials[0].node_tree
    node = tree.nodes.new("ShaderNodeTexImage")
    node.image = bpy.data.images.load(image.filepath_raw)
    shader = next(node for node in tree.nodes if node.type == "BSDF_PRINCIPLED")
    tree.links.new(node.outputs["Color"], shader.inputs["Base Color"])
    return node.image


def gltf_of(path):
    data = path.read_bytes()
    return json.loads(data[20 : 20 + struct.unpack_from("<I", data, 12)[0]])


@pytest.mark.parametrize(("fps", "base", "start"), [(24, 1, 1), (25, 2, 1), (24, 1, 1001)])
def test_a_glb_runs_from_zero_for_as_long_as_the_scene(morph, scene, tmp_path, fps, base, start):
    scene.render.fps, scene.render.fps_base, scene.frame_start = fps, base, start
    bake(morph, Style(duration=4))
    write(tmp_path / "m.glb")
    document = gltf_of(tmp_path / "m.glb")
    ((sampler,),) = (animation["samplers"] for animation in document["animations"])
    clock = document["accessors"][sampler["input"]]
    assert (clock["min"], clock["max"]) == ([0], [pytest.approx(4)])


@needing(*IMPORTERS)
def test_the_objects_own_motion_and_its_parents_are_exported(morph, scene, tmp_path, suffix):
    obj = bake(morph, Style(duration=1.5, radius=0.02))
    obj.parent = bpy.data.objects.new("Pivot", None)
    scene.collection.objects.link(obj.parent)
    for frame in (1, 30):
        obj.location.x, obj.parent.rotation_euler = frame, (frame / 20, 0, frame / 5)
        obj.keyframe_insert("location", frame=frame)
        obj.parent.keyframe_insert("rotation_euler", frame=frame)
    frames = range(1, scene.frame_end + 1, 5)
    expected = [box_in_the_world(obj, frame) for frame in frames]
    write(tmp_path / f"m{suffix}")
    copy = imported(tmp_path / f"m{suffix}")
    found = [box_in_the_world(copy, frame - (suffix == ".glb")) for frame in frames]
    np.testing.assert_allclose(found, expected, atol=0.02)


def test_a_glb_keeps_a_shear_and_names_what_it_cannot_hold(morph, scene, tmp_path):
    obj = bake(morph, Style(radius=0.02))
    obj.parent = bpy.data.objects.new("Pivot", None)
    obj.parent.scale.x, obj.rotation_euler.z = 2, 0.7
    expected = box_in_the_world(obj, 1)
    obj.modifiers.new("Thick", "SOLIDIFY")
    (note,) = write(tmp_path / "m.glb")
    assert "Thick" in note
    np.testing.assert_allclose(
        box_in_the_world(imported(tmp_path / "m.glb"), 0), expected, atol=0.02
    )


@needing(*IMPORTERS)
def test_an_unselectable_morph_of_another_scene_is_written_in_colour(morph, tmp_path, suffix):
    other = bpy.data.scenes.new("Other")
    bake(morph, Style(duration=1), scene=other).hide_select = True
    write(tmp_path / f"m{suffix}", scene=other)
    obj = imported(tmp_path / f"m{suffix}")
    mesh = evaluated(obj, 1)
    colors = {tuple(np.round(item.color[:3], 1)) for item in mesh.color_attributes[0].data}
    assert obj.name.startswith("Morph") and len(mesh.polygons) > 300 and len(colors) >= 3


@needing(".abc", ".usda")
def test_nothing_is_written_of_a_morph_without_a_surface(morph, tmp_path, suffix):
    bake(morph).modifiers[0].show_render = False
    with pytest.raises(engine.InputError, match="no surface"):
        write(tmp_path / f"m{suffix}")
    assert not list(tmp_path.iterdir())


def test_a_glb_is_written_without_the_colour_attribute_and_with_a_texture(morph, tmp_path):
    obj = bake(morph)
    obj.data.attributes.remove(obj.data.attributes["Color"])
    texture(obj, tmp_path)
    write(tmp_path / "m.glb")
    document = gltf_of(tmp_path / "m.glb")
    assert (
        document["images"] and "TEXCOORD_0" in document["meshes"][0]["primitives"][0]["attributes"]
    )


@needing(".usda")
def test_usd_takes_its_textures_along_and_overwrites_no_others(morph, tmp_path, suffix):
    texture(bake(morph, Style(duration=1)), tmp_path)
    for _ in range(2):
        write(tmp_path / "m.usda")
    (used,) = set(re.findall("@(.*png)@", (tmp_path / "m.usda").read_text()))
    assert (tmp_path / used).read_bytes() == (tmp_path / "maps" / "bark.png").read_bytes()
    (tmp_path / used).write_text("another")
    with pytest.raises(engine.InputError, match="another file"):
        write(tmp_path / "n.usda")
    assert (tmp_path / used).read_text() == "another" and not (tmp_path / "n.usda").exists()


def test_a_blend_in_another_folder_finds_its_textures_and_opens_on_its_scene(morph, tmp_path):
    other = bpy.data.scenes.new("Other")
    image = texture(bake(morph, scene=other), tmp_path)
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "work.blend"))
    image.filepath, name = "//maps/bark.png", image.name
    (tmp_path / "out").mkdir()
    write(tmp_path / "out" / "m.blend", scene=other)
    assert image.filepath == "//maps/bark.png" and len(list((tmp_path / "out").iterdir())) == 1
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "out" / "m.blend"))
    assert tuple(bpy.data.images[name].size) == (4, 4) and bpy.context.scene.name == "Other"


def test_a_video_has_the_scenes_pixel_aspect(morph, scene, tmp_path):
    scene.render.pixel_aspect_x = 2
    bake(morph)
    write(tmp_path / "m.mp4", Output(size=(64, 72), frames=(1, 2)))
    video = (tmp_path / "m.mp4").read_bytes()
    across, down = struct.unpack_from(">II", video, video.index(b"pasp") + 4)
    assert across == 2 * down


def test_a_light_contact_sheet_has_legible_captions(morph, tmp_path):
    bake(morph, Style(theme="light"))
    write(tmp_path / "m.sheet.png", Output(size=(480, 270), frames=(1, 1)))
    image = bpy.data.images.load(str(tmp_path / "m.sheet.png"))
    corner = np.array(image.pixels[:]).reshape(276, 486, 4)[-18:-5, 5:40, 1]
    assert np.median(corner) < 0.25 and corner.max() > 0.8
