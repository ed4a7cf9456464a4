"""The verdict is about what Blender plays in the world, wherever it is shown."""

import json

import bpy
import pytest

from blender_polemorph import compat, engine
from blender_polemorph.scene import verify_object, write
from blender_polemorph.scene.blocks.nodes import GeometryGroup


@pytest.fixture
def morph(baked, settings):
    settings.compare = True
    bpy.ops.polemorph.bake()
    return baked


def title():
    (text,) = (curve.body for curve in bpy.data.curves if curve.body.startswith("PoleMorph"))
    return text


def stored(obj):
    return json.loads(obj["polemorph"])


def above_the_tubes(kind):
    def add(obj):
        modifier = obj.modifiers.new("Mine", kind)
        with bpy.context.temp_override(object=obj):
            bpy.ops.object.modifier_move_to_index(modifier="Mine", index=0)
        return modifier

    return add


def flat_parent(obj):
    obj.parent = bpy.data.objects.new("Pivot", None)
    obj.parent.scale.y = 0


def through_zero(obj):
    for frame, scale in ((10, 1), (11, -1)):
        obj.scale.z = scale
        obj.keyframe_insert("scale", frame=frame)
    bpy.context.scene.frame_set(1)


def moving_nodes(obj):
    group = GeometryGroup("Mine", "")
    moved = group.add("GeometryNodeSetPosition", {"Geometry": group.geometry, "Offset": (0, 0, 1)})
    obj.modifiers.new("Mine", "NODES").node_group = group.finish(moved)


def edited_curve(obj):
    compat.fcurves(obj.data.shape_keys)[1].keyframe_points[0].co.y = 0.5


VOIDING = {
    "flat": (lambda obj: setattr(obj, "scale", (1, 1, 0)), "flattens"),
    "flat parent": (flat_parent, "flattens"),
    "through zero": (through_zero, "on frame 11"),
    "hook": (above_the_tubes("HOOK"), "'Mine'"),
    "smooth": (above_the_tubes("SMOOTH"), "'Mine'"),
    "subdivision": (above_the_tubes("SUBSURF"), "'Mine'"),
    "mirror below": (lambda obj: obj.modifiers.new("Mine", "MIRROR"), "'Mine'"),
    "nodes": (moving_nodes, "'Mine'"),
    "pin": (lambda obj: setattr(obj, "show_only_shape_key", True), "pinned"),
    "curve": (edited_curve, "no longer play"),
}


@pytest.mark.parametrize("how", VOIDING)
def test_what_voids_the_proof_is_named_everywhere(morph, drawn, how):
    spoil, words = VOIDING[how]
    spoil(morph)
    assert "Proved" not in drawn()
    with pytest.raises(RuntimeError, match=words):
        bpy.ops.polemorph.verify()
    with pytest.raises(engine.InputError, match=words):
        verify_object(morph)
    assert "Nothing can be proved" in drawn() and "Proved" not in drawn()
    assert (title(), stored(morph)["proved"]) == ("PoleMorph: not proved", False)
    if how != "curve":  # which baking replaces
        bpy.ops.polemorph.bake()
        assert (title(), stored(morph)["proved"]) == ("PoleMorph: not proved", False)


def test_the_proof_is_back_once_the_modifier_is_off(morph, drawn):
    hook = above_the_tubes("HOOK")(morph)
    hook.show_viewport = False
    assert "Proved" not in drawn()  # it would still render
    hook.show_render = False
    morph.modifiers.new("Round", "SUBSURF")
    assert "Proved" in drawn() and verify_object(morph).crossing_free


def test_the_clearance_is_in_world_units(morph, drawn):
    before = verify_object(morph).clearance
    for scale, factor in (((1, 1, 0.01), 0.01), ((-3, 3, 3), 3)):
        morph.scale, morph.rotation_euler = scale, (0.3, 0.2, 1)
        assert f"Clearance {before * factor:.3g}" in drawn()
        assert verify_object(morph).clearance == pytest.approx(before * factor, rel=1e-4)
        assert stored(morph)["clearance"] == pytest.approx(before * factor, rel=1e-4)


def test_far_from_the_origin_it_is_tight(morph, drawn):
    assert "millionth" not in drawn()
    morph.location.z = 1e6
    assert "millionth" in drawn()
    assert verify_object(morph).tight and stored(morph)["tight"] and "tight" in title()


def test_an_animated_object_is_judged_on_all_its_frames(morph, drawn, scene):
    before = verify_object(morph).clearance
    for frame, scale in ((1, 1), (30, 0.5)):
        morph.scale = (scale,) * 3
        morph.keyframe_insert("scale", frame=frame)
    scene.frame_set(1)
    assert "motion is new" in drawn()
    assert verify_object(morph).clearance == pytest.approx(before / 2)
    assert f"Clearance {before / 2:.3g}" in drawn() and scene.frame_current == 1


def flatten_the_keys(obj):
    for key in obj.data.shape_keys.key_blocks:
        for point in key.data:
            point.co.z = 0


def test_the_title_follows_the_verdict(morph):
    assert title() == "PoleMorph: no crossings"
    flatten_the_keys(morph)
    bpy.ops.polemorph.verify()
    assert title() == "PoleMorph: edges cross"


def test_what_is_written_claims_no_more_even_without_verify(morph, tmp_path):
    morph.scale.z = 0
    (note,) = write(tmp_path / "m.blend")
    assert "flattens" in note
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "m.blend"))
    assert title() == "PoleMorph: not proved"
