"""The look changes at once, and trees that differ are offered."""

import bpy
import numpy as np
import pytest

from blender_polemorph.scene.look.tubes import tube_radius, tube_setting
from blender_polemorph.scene.morph.record import record_of
from tests.addon.inspection import census, duplicate
from tests.addon.viewing import labels_on
from tests.support import ROOT


def colors(obj):
    return [tuple(item.color) for item in obj.data.attributes["Color"].data]


def test_the_look_changes_without_touching_keys_or_proof(settings, baked, scene, drawn):
    baked.data.shape_keys.name = "Mine"
    before, first = census(), colors(baked)
    settings.theme = "light"
    assert colors(baked) != first and scene.world.color.r > 0.8
    settings.radius, settings.labels = 0.3, "none"
    assert tube_radius(baked) == pytest.approx(0.3) and "Labels" not in scene.objects
    settings.theme, settings.radius, settings.labels = "dark", 0, "auto"
    assert colors(baked) == first and census() == before and baked.data.shape_keys.name == "Mine"
    assert "Proved" in drawn() and "touch only" in drawn()


def test_a_bad_setting_is_explained_and_changes_nothing(settings, baked, drawn):
    before = colors(baked)
    settings.highlight = "Yak"
    assert "Cannot highlight" in drawn() and colors(baked) == before
    settings.highlight = "Ant,Bee"
    assert "Cannot highlight" not in drawn() and colors(baked) != before


def test_only_the_selected_copy_changes(settings, baked):
    copy, before = duplicate(baked), colors(baked)
    settings.color_by = "depth"
    assert colors(baked) == before != colors(copy)


def test_a_refusal_offers_to_morph_the_changes(settings, write, drawn):
    for source, text in ((settings.start, "((A,B),(C,D));"), (settings.end, "((A,B),(C,(D,E)));")):
        source.kind, source.path = "FILE", str(write(f"{len(text)}.nwk", text))
    with pytest.raises(RuntimeError, match="--changes"):
        bpy.ops.polemorph.bake()
    assert "Morph the Changes" in drawn()
    bpy.ops.polemorph.bake(allow_changes=True)
    assert settings.method == "glide" and "Glide" in record_of(settings.target).step_names[0]
    assert settings.changes and "arrived" in drawn() and "Proved" in drawn()


def test_all_trees_of_a_file_play_and_bake_again(settings, write):
    path = write("t.nwk", "((A,B),(C,D));((A,C),(B,D));(A,(B,(C,E)));")
    bpy.ops.polemorph.open_tree(filepath=str(path), tree="all")
    assert len(record_of(settings.target).changes) == 2
    bpy.ops.polemorph.bake()
    assert [text for _, text in record_of(settings.target).captions] == [
        "Tree 0",
        "Tree 1",
        "Tree 2",
    ]


@pytest.mark.parametrize("name", ["primates", "regraft", "search"])
def test_a_labelled_example_bakes_again_from_the_panel(settings, name):
    bpy.ops.polemorph.add_example(example=name)
    before = record_of(settings.target)
    bpy.ops.polemorph.bake()
    after = record_of(settings.target)
    assert after.proved and (after.changes, len(after.stops)) == (before.changes, len(before.stops))
    assert np.ptp(after.arrivals) > 20


def test_a_renamed_or_deleted_bead_does_not_block_the_look(settings, baked):
    bpy.ops.mesh.primitive_cube_add()
    cube = settings.bead = bpy.context.object
    cube.name, settings.theme = "Box", "light"
    assert not settings.look_problem and tube_setting(baked, "Bead") == cube
    bpy.data.objects.remove(cube)
    settings.theme = "dark"
    assert not settings.look_problem


def test_a_morph_with_more_labels_replaces_one_with_fewer(settings):
    bpy.ops.polemorph.add_example(example="search", vertices=3)
    bpy.ops.polemorph.open_tree(filepath=str(ROOT / "docs" / "examples" / "primates.nwk"))
    assert len(labels_on(1)) > 10 and settings.fit
