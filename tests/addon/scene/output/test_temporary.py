"""Writing leaves every property as it was, and works whatever those are."""

import addon_utils
import bpy
import pytest

from blender_polemorph import compat, engine
from blender_polemorph.scene import Output, bake, write
from blender_polemorph.scene.output.writing import available_suffixes, writing
from tests.addon.inspection import differences, select_only, snapshot

ONE = Output(size=(32, 18), frames=(1, 1))


def each_output_format(image):
    """Set every format that this Blender offers in turn, at its greatest depth."""

    def each(name):
        for item in image.bl_rna.properties[name].enum_items if hasattr(image, name) else [None]:
            try:
                if item:
                    setattr(image, name, item.identifier)
            except TypeError:
                continue
            yield True

    for _ in each("media_type"):
        for _ in each("file_format"):
            list(each("color_depth"))  # which leaves it on the greatest
            yield image.file_format, image.color_depth


def test_frames_are_written_whatever_the_output_format(baked, scene, tmp_path):
    seen = []
    for setting in each_output_format(scene.render.image_settings):
        before = snapshot()
        write(tmp_path / f"{len(seen)}-#.png", ONE)
        assert not differences(before, snapshot()), setting
        assert (tmp_path / f"{len(seen)}-1.png").read_bytes().startswith(b"\x89PNG")
        seen.append(setting)
    assert {("OPEN_EXR_MULTILAYER", "32"), ("OPEN_EXR", "32"), ("DPX", "16")} < set(seen)


@pytest.mark.parametrize("suffix", available_suffixes())
def test_no_kind_of_output_changes_any_property(baked, scene, tmp_path, suffix):
    compat.set_file_format(scene, "DPX")
    scene.render.image_settings.color_depth, scene.render.use_multiview = "10", True
    scene.display.shading.light, scene.render.stamp_note_text = "MATCAP", "Mine"
    select_only(scene.camera)
    scene.frame_set(7, subframe=0.5)
    before = snapshot()
    write(tmp_path / f"m{suffix}", Output(size=(32, 18), frames=(1, 2)))
    assert not differences(before, snapshot())
    job = writing(scene, tmp_path / f"n{suffix}", ONE)
    next(job)
    job.close()
    with pytest.raises(engine.InputError, match="Cannot write"):
        write(tmp_path / "absent" / f"m{suffix}", ONE)
    assert not differences(before, snapshot())
    assert {path.name[0] for path in tmp_path.iterdir()} == {"m", "t"}


def test_the_snapshot_notices_a_change(baked, scene):
    before = snapshot()
    scene.render.image_settings.color_depth, scene.polemorph.end.seed = "16", 4
    assert len(differences(before, snapshot())) == 2


def test_a_renamed_render_result_is_found(baked, tmp_path):
    write(tmp_path / "a.png", ONE)
    bpy.data.images["Render Result"].name = "Mine"
    write(tmp_path / "b.png", ONE)
    assert (tmp_path / "b_0001.png").exists()


def test_with_blenders_add_ons_off_it_works_or_says_what_to_switch_on(tmp_path):
    for name in ("cycles", "io_scene_gltf2"):
        addon_utils.disable(name, default_set=True)
    bake(engine.plan(engine.Drawing(engine.Tree(["Ant", "Bee"], [(0, 1)]))))
    write(tmp_path / "m.png", ONE)
    with pytest.raises(engine.InputError, match="Cycles.*Switch it on"):
        write(tmp_path / "m.png", Output(quality="final"))
    with pytest.raises(engine.InputError, match="glTF.*Switch it on"):
        write(tmp_path / "m.glb")
