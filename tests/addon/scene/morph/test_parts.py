"""Duplicating, deleting and baking again, in one scene and in several."""

import bpy
import pytest

from blender_polemorph import compat
from blender_polemorph.scene.baking import has_leftovers
from blender_polemorph.scene.blocks.temporary import as_active_scene
from blender_polemorph.scene.morph.parts import parts_of
from blender_polemorph.scene.morph.record import record_of
from blender_polemorph.ui.selection import current_morph
from tests.addon.inspection import duplicate, markers, played, select_only


def names(scene):
    return sorted(o.name for o in scene.objects if not o.name.startswith("PoleMorph"))


@pytest.mark.parametrize("worked_on", ["", "renamed", "converted"])
def test_a_copy_of_the_labels_is_the_users(baked, scene, worked_on):
    labels = scene.objects["Labels"]
    copy = duplicate(labels)
    if worked_on == "converted":
        bpy.ops.object.convert(target="MESH")
        bpy.ops.object.parent_clear()
    copy.name = "A" if worked_on else copy.name
    name, mesh = copy.name, copy.data
    for _ in range(2):
        bpy.ops.polemorph.bake()
    assert names(scene) == sorted([name, "Labels", "Morph", "Shadow"]) and copy.data == mesh
    bpy.ops.polemorph.remove()
    bpy.ops.polemorph.sweep()
    assert names(scene) == [name]


def test_what_the_user_did_to_the_labels_stays(baked, scene, settings):
    labels = scene.objects["Labels"]
    labels.name, labels.hide_render = "Names", True
    labels.modifiers.new("Thick", "SOLIDIFY")
    labels.data.materials[0] = bpy.data.materials.new("Gold")
    bpy.ops.polemorph.bake()
    assert names(scene) == ["Morph", "Names", "Shadow"] and labels.hide_render
    assert "Thick" in labels.modifiers and labels.data.materials[0].name == "Gold"
    settings.labels = "none"
    assert "yours to delete" in record_of(baked).notes[0] and not labels.hide_select


@pytest.mark.parametrize(("field", "value"), [("body", "In my own words"), ("size", 2)])
def test_a_changed_caption_goes_on_serving(baked, scene, settings, field, value):
    settings.set_quietly(guides=True)
    bpy.ops.polemorph.bake()
    caption, count = scene.objects["Caption"], len(scene.objects)
    setattr(caption.data, field, value)
    for settings.duration in (9, 20):
        bpy.ops.polemorph.bake()
    assert getattr(caption.data, field) == value and len(scene.objects) == count
    for offset, is_hidden in ((0, False), (1, True)):
        scene.frame_set(markers(scene)[1][0] + offset)
        assert caption.hide_render == is_hidden


def test_a_moved_title_still_follows_the_verdict_or_claims_nothing(baked, scene, settings):
    settings.compare = True
    bpy.ops.polemorph.bake()
    title = next(o for o in scene.objects if o.type == "FONT" and "PoleMorph" in o.data.body)
    title.location.x, baked.scale.z = 0, 0
    bpy.ops.polemorph.bake()
    assert (title.location.x, title.data.body, len(bpy.data.curves)) == (
        0,
        "PoleMorph: not proved",
        2,
    )
    settings.compare, baked.scale.z = False, 1
    bpy.ops.polemorph.bake()
    assert title.data.body == "PoleMorph"


def test_edited_labels_are_kept_aside(baked, scene):
    scene.objects["Labels"].data.vertices[0].co.x += 1
    bpy.ops.polemorph.bake()
    assert "Labels Before" in record_of(baked).notes[0]
    bpy.ops.polemorph.bake()
    assert not record_of(baked).notes


def test_children_stay_in_place_when_their_morph_is_removed(baked, scene):
    child = bpy.data.objects.new("Mine", None)
    scene.collection.objects.link(child)
    child.parent, child.location.y, baked.location.x = baked, 2, 18
    bpy.ops.polemorph.remove()
    assert tuple(child.location) == (18, 2, 0)


def test_a_morph_linked_alone_gets_its_parts_there_at_the_next_bake(baked):
    other = bpy.data.scenes.new("Other")
    other.collection.objects.link(baked)
    bpy.ops.polemorph.bake()
    assert names(other) == ["Labels", "Morph", "Shadow"]


def test_markers_and_the_end_follow_curves_that_were_shifted(baked, scene):
    before, end = markers(scene), scene.frame_end
    for curve in compat.fcurves(baked.data.shape_keys):
        for point in curve.keyframe_points:
            point.co.x += 100
    bpy.ops.polemorph.verify()
    assert markers(scene) == [(frame + 100, name) for frame, name in before]
    assert scene.frame_end > end + 80


def test_removing_a_copy_leaves_the_original_whole(baked, scene):
    before = markers(scene), names(scene)
    duplicate(baked)
    bpy.ops.polemorph.remove()
    assert (markers(scene), names(scene)) == before


def test_bake_updates_the_morph_that_the_panel_shows(baked, scene, settings):
    before, steps = played(baked), markers(scene)
    copy = duplicate(baked)
    settings.end.layout = "hv"
    bpy.ops.polemorph.bake()
    assert (played(baked) == before).all() and (played(copy) != before).any()
    assert len(parts_of(baked)) == len(parts_of(copy)) == 2 and set(steps) <= set(markers(scene))
    settings.target = baked  # picking one outranks the selection before it
    bpy.ops.polemorph.bake()
    assert (played(baked) == played(copy)).all()


def test_a_morph_duplicated_with_its_parts_has_them(baked, scene):
    copy = duplicate(baked, *parts_of(baked))
    bpy.ops.polemorph.bake()
    assert len(names(scene)) == 6 and len(parts_of(copy)) == len(parts_of(baked)) == 2


@pytest.mark.parametrize("how", ["X", "outliner"])
@pytest.mark.parametrize("then", ["bake", "sweep"])
def test_what_a_deleted_morph_leaves_is_swept_away(baked, scene, settings, how, then):
    settings.guides = settings.compare = True
    bpy.ops.polemorph.bake()
    scene.timeline_markers.new("Mine", frame=3)
    if how == "X":
        select_only(baked)
        bpy.ops.object.delete()
    else:
        bpy.data.objects.remove(baked)
    assert has_leftovers(scene)
    settings.guides, settings.compare, settings.method = False, False, "short"
    getattr(bpy.ops.polemorph, then)()
    record = record_of(current_morph(bpy.context))
    assert len(names(scene)) == (3 if record else 0) and not has_leftovers(scene)
    assert {name for _, name in markers(scene)} == {"Mine", *(record.step_names if record else ())}


@pytest.mark.parametrize("kind", ["LINK_COPY", "FULL_COPY"])
def test_baking_in_a_copy_of_the_scene_leaves_both_whole(baked, scene, kind):
    bpy.ops.scene.new(type=kind)
    (other,) = set(bpy.data.scenes) - {scene}
    with as_active_scene(other):
        other.polemorph.method = "short"
        bpy.ops.polemorph.bake()
    for home in (scene, other):
        morph = home.polemorph.target
        assert len(home.objects) == 8 and set(parts_of(morph)) < set(home.objects)
        assert len(parts_of(morph)) == 2
        assert [name for _, name in markers(home)] == record_of(morph).step_names
    assert (len(record_of(baked).step_names) > 5) == (kind == "FULL_COPY")


def test_removing_it_from_one_scene_leaves_the_other(baked, scene):
    before, other = (names(scene), markers(scene)), scene.copy()
    with as_active_scene(other):
        bpy.ops.polemorph.remove()
    assert (names(scene), markers(scene)) == before and (names(other), markers(other)) == ([], [])


def test_a_new_morph_in_a_linked_copy_leaves_the_first_scenes_view(baked, scene):
    def view():
        scene.frame_set(20)
        ground = scene.objects["PoleMorph Ground"]
        return scene.camera.matrix_world.copy(), scene.world.color.copy(), ground.location.copy()

    before, other = view(), scene.copy()
    with as_active_scene(other):
        other.polemorph.set_quietly(theme="light")
        for _ in range(2):
            bpy.ops.polemorph.bake(as_new=True)
    assert view() == before and other.camera != scene.camera and len(bpy.data.cameras) == 2
