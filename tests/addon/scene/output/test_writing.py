import json
import os
import subprocess

import bpy
import numpy as np
import pytest

from blender_polemorph import compat, engine
from blender_polemorph.scene import Output, Style, bake, write
from blender_polemorph.scene.morph.record import record_of
from blender_polemorph.scene.output.writing import available_suffixes, writing
from tests.addon.inspection import census, evaluated, points_of

TINY = Output(size=(96, 54))


@pytest.fixture
def morph():
    return engine.plan(*engine.example("random", 9))


@pytest.fixture
def arrivals(morph):
    return record_of(bake(morph, Style(duration=2, radius=0.05))).arrivals


def pixels(path):
    image = bpy.data.images.load(str(path))
    return np.array(image.pixels[:]).reshape(image.size[1], image.size[0], 4)


def settings_of(scene):
    render = scene.render
    return (
        render.engine,
        render.resolution_x,
        render.image_settings.file_format,
        render.use_stamp,
        scene.frame_current,
        scene.frame_end,
        scene.view_settings.exposure,
    )


@pytest.mark.parametrize("quality", ["draft", "final"])
def test_a_range_of_frames_in_both_themes(morph, scene, tmp_path, quality):
    obj = None
    for theme, ground in (("dark", 0.14), ("light", 0.94)):
        obj = bake(morph, Style(theme=theme), target=obj)
        before = settings_of(scene)
        write(tmp_path / f"{theme}-##.png", Output(quality=quality, size=(160, 90), frames=(3, 4)))
        picture = pixels(tmp_path / f"{theme}-04.png")[..., 1]
        assert np.median(picture) == pytest.approx(ground, abs=0.05) and np.ptp(picture) > 0.35
        assert settings_of(scene) == before
    assert len(list(tmp_path.iterdir())) == 4


def test_a_contact_sheet_has_a_tile_for_each_keyframe(arrivals, tmp_path):
    write(tmp_path / "m.sheet.png", TINY)
    sheet = pixels(tmp_path / "m.sheet.png")[::-1, :, 0]
    tiles = sheet.reshape(-1, 60, sheet.shape[1] // 102, 102)[:, 3:-3, :, 3:-3]
    assert (np.ptp(tiles, axis=(1, 3)) > 0.2).sum() == len(arrivals)


def test_a_cancelled_video_leaves_nothing(arrivals, scene, tmp_path):
    before = settings_of(scene), census()
    job = writing(scene, tmp_path / "m.mp4", TINY)
    assert [next(job)[0] for _ in range(3)] == ["Rendering"] * 3
    job.close()
    assert not list(tmp_path.iterdir()) and (settings_of(scene), census()) == before


def test_the_panel_writes_a_video(settings, scene, tmp_path):
    bpy.ops.polemorph.add_example(vertices=5)
    scene.render.resolution_percentage, settings.use_range, settings.last_frame = 5, True, 3
    assert bpy.ops.polemorph.export(filepath=str(tmp_path / "m"), format=".mp4") == {"FINISHED"}
    assert b"avc1" in (tmp_path / "m.mp4").read_bytes()


def test_the_khronos_validator_passes_the_glb(arrivals, tmp_path):
    if "POLEMORPH_GLTF_VALIDATOR" not in os.environ:
        pytest.skip("POLEMORPH_GLTF_VALIDATOR names no copy of the npm package gltf-validator")
    before = census()
    write(tmp_path / "m.glb")
    assert census() == before
    script = """require(process.env.POLEMORPH_GLTF_VALIDATOR)
        .validateBytes(new Uint8Array(require("fs").readFileSync(process.argv[1])))
        .then(report => console.log(JSON.stringify(report)))"""
    report = json.loads(subprocess.check_output(["node", "-e", script, str(tmp_path / "m.glb")]))
    assert (report["issues"]["numErrors"], report["issues"]["numWarnings"]) == (0, 0), report[
        "issues"
    ]
    assert report["info"]["animationCount"] == 1 and report["info"]["hasMorphTargets"]


@pytest.mark.parametrize("suffix", [".glb", ".abc", ".usdc"])
def test_an_export_imported_again_matches_the_keyframes(morph, arrivals, tmp_path, suffix):
    if suffix not in available_suffixes():
        with pytest.raises(engine.InputError, match="built without"):
            write(tmp_path / f"m{suffix}")
        return
    write(tmp_path / f"m{suffix}")
    bpy.ops.wm.read_factory_settings(use_empty=True)
    importer = {".glb": "import_scene.gltf", ".abc": "wm.alembic_import", ".usdc": "wm.usd_import"}
    module, name = importer[suffix].split(".")
    with compat.old_numpy_names():
        getattr(getattr(bpy.ops, module), name)(filepath=str(tmp_path / f"m{suffix}"))
    (obj,) = (obj for obj in bpy.data.objects if obj.type == "MESH")
    for frame, keyframe in zip(arrivals, morph.keyframes):
        points = (
            points_of(evaluated(obj, frame - (suffix == ".glb")))
            @ np.array(obj.matrix_world)[:3, :3].T
        )
        distances = np.linalg.norm(points[:, None] - keyframe, axis=-1)
        assert distances.min(axis=1).max() < 0.0851  # all is on a sphere, or on a tube's end
        assert (
            (np.abs(distances - 0.085) < 1e-4).sum(axis=0) >= 40
        ).all()  # and each sphere is there
