"""An operator that fails changes nothing, and one that writes replaces only the named file."""

import bpy
import pytest

from tests.addon.inspection import differences, mesh_object, snapshot


@pytest.fixture
def busy_panel(baked, settings):
    settings.start.kind, settings.end.kind, settings.root = "OBJECT", "FILE", "1"
    settings.start.object = mesh_object("A", [(0, 0), (0, 1)], [(0, 1)])
    bpy.ops.polemorph.add_drawing()
    bpy.context.view_layer.update()


@pytest.mark.parametrize("operator", ["open_tree", "import_tree", "export"])
def test_a_broken_file_leaves_every_property(busy_panel, write, operator):
    before = snapshot()
    with pytest.raises(RuntimeError):
        getattr(bpy.ops.polemorph, operator)(filepath=str(write("bad.nwk", "((A,B);")))
    assert not differences(before, snapshot())


def test_a_failed_bake_changes_only_the_panels_message(busy_panel, settings):
    settings.root = "nobody"
    before = snapshot()
    with pytest.raises(RuntimeError):
        bpy.ops.polemorph.bake()
    assert list(differences(before, snapshot())) == ["scenes[Scene].polemorph[0].problem[0]"]


@pytest.mark.parametrize(
    ("typed", "asked", "written"),
    [
        ("take.v2", ".glb", "take.v2.glb"),
        ("take.blend", ".glb", "take.blend"),
        ("TAKE2.GLB", ".glb", "TAKE2.GLB"),
        ("take.png", ".sheet.png", "take.sheet.png"),
    ],
)
def test_a_suffix_is_added_and_never_swapped(baked, scene, write, tmp_path, typed, asked, written):
    scene.polemorph.use_range, scene.polemorph.last_frame = True, 2
    precious, before = write("take.glb", "precious"), set(tmp_path.iterdir())
    bpy.ops.polemorph.export(filepath=str(tmp_path / typed), format=asked)
    assert precious.read_text() == "precious"
    assert set(tmp_path.iterdir()) - before == {tmp_path / written}
