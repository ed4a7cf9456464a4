"""Files that commit 902a58a saved, in the oldest Blender and in one with the new kind of actions.

Each has TREE imported as a mesh, and baked from the panel by the method `paper`, with labels and
the teaching view. The .npz beside it holds what that Blender played then, on every fifth frame.
"""

import json
from pathlib import Path

import bpy
import numpy as np
import pytest

from blender_polemorph import scene as scenes
from blender_polemorph.scene.morph.record import record_of
from tests.addon.inspection import evaluated, played, points_of

HERE = Path(__file__).parent
TREE = "((Ant:1,Bee:2):1,(Cat:1,Dog:1.5,Eel:1):2);"
SAVED_BY = {"3.4": (3, 4), "5.0": (4, 5)}  # and the oldest version that reads it


@pytest.fixture(params=SAVED_BY)
def stored(request):
    if bpy.app.version < SAVED_BY[request.param]:
        pytest.skip(f"this Blender cannot read the files of {request.param}")
    with np.load(HERE / f"saved-by-{request.param}.npz") as file:
        yield {"path": str(HERE / f"saved-by-{request.param}.blend"), **file}


@pytest.fixture
def opened(settings, stored):
    """The stored panel's settings."""
    bpy.ops.wm.open_mainfile(filepath=stored["path"])
    return bpy.context.scene.polemorph


def shown_on(frame):
    bpy.context.scene.frame_set(frame)
    return sum(not obj.hide_render for obj in bpy.context.scene.objects)


def test_it_plays_the_same_without_the_add_on(stored):
    bpy.ops.wm.open_mainfile(filepath=stored["path"], use_scripts=False)
    morph, labels = bpy.data.objects["Morph"], bpy.data.objects["Labels"]
    np.testing.assert_allclose(played(morph)[::5], stored["vertices"], atol=1e-4)
    frames = range(1, bpy.context.scene.frame_end + 1, 5)
    assert [shown_on(frame) for frame in frames] == stored["shown"].tolist()
    letters = [points_of(evaluated(labels, frame))[::40] for frame in frames]
    np.testing.assert_allclose(letters, stored["letters"], atol=2e-3)
    assert len(evaluated(morph).polygons) == stored["faces"]


def test_its_settings_and_imported_mesh_are_whole(opened):
    assert (opened.method, opened.guides, opened.theme) == ("paper", True, "light")
    assert (opened.end.kind, opened.end.layout, opened.end.order) == (
        "LAYOUT",
        "radial",
        "mirrored",
    )
    assert opened.target.name == "Morph"
    tree = scenes.drawing_from_object(opened.start.object).tree
    assert [label for label in tree.labels if label] == ["Ant", "Bee", "Cat", "Dog", "Eel"]
    assert (tree.root, sorted(tree.lengths)) == (0, [1, 1, 1, 1, 1.5, 2, 2])


def test_every_key_of_its_record_is_still_read(opened):
    stored, record = json.loads(opened.target["polemorph"]), record_of(opened.target)
    assert len(stored) == 11 and {key: getattr(record, key) for key in stored} == stored


def test_it_verifies(opened):
    assert bpy.ops.polemorph.verify() == {"FINISHED"}
    assert scenes.verify_object(opened.target).crossing_free


def test_it_exports(opened, tmp_path):
    for name in ("m.glb", "m.blend"):
        assert bpy.ops.polemorph.export(filepath=str(tmp_path / name)) == {"FINISHED"}
        assert (tmp_path / name).stat().st_size > 50_000
    scenes.write(tmp_path / "m.png", scenes.Output(size=(96, 54), frames=(9, 9)))
    assert np.ptp(np.array(bpy.data.images.load(str(tmp_path / "m_0009.png")).pixels)[1::4]) > 0.2


def test_it_bakes_again_in_place(opened, stored):
    scene, morph = bpy.context.scene, opened.target
    before = len(bpy.data.objects), sorted((m.frame, m.name) for m in scene.timeline_markers)
    assert bpy.ops.polemorph.bake() == {"FINISHED"}
    after = len(bpy.data.objects), sorted((m.frame, m.name) for m in scene.timeline_markers)
    assert opened.target == morph and after == before
    np.testing.assert_allclose(played(morph)[::5], stored["vertices"], atol=1e-4)


def test_removing_it_leaves_the_imported_mesh_and_the_stage(opened):
    scene = bpy.context.scene
    assert bpy.ops.polemorph.remove() == {"FINISHED"}
    left = [obj.name for obj in scene.objects if not obj.name.startswith("PoleMorph")]
    assert left == ["tree"] and not scene.timeline_markers
