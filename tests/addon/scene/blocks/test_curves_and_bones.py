import bpy
import numpy as np
import pytest

from blender_polemorph import engine
from blender_polemorph.scene import drawing_from_object
from tests.addon.inspection import census, played

STROKES = [[(0, 0), (0, 2), (0, 4)], [(0, 2), (-2, 3)], [(2, 3), (1e-5, 2)]]


def curve_object(kind, strokes=STROKES):
    curve = bpy.data.curves.new("Curve", "CURVE")
    curve.bevel_depth = 0.1
    for stroke in strokes:
        spline = curve.splines.new(kind)
        points = spline.bezier_points if kind == "BEZIER" else spline.points
        points.add(len(stroke) - 1)
        for point, (x, y) in zip(points, stroke):
            point.co = (x, y, 0, 1)[: len(point.co)]
            if kind == "BEZIER":
                point.handle_left, point.handle_right = (x + 0.1, y - 0.1, 0), (x - 0.1, y + 0.1, 0)
        spline.use_endpoint_u = True
    obj = bpy.data.objects.new("Curve", curve)
    bpy.context.scene.collection.objects.link(obj)
    return obj


def own_points(drawing):
    return sorted(map(tuple, drawing.positions[~drawing.tree.bends, :2].round(3).tolist()))


@pytest.mark.parametrize("kind", ["POLY", "BEZIER"])
def test_splines_are_joined_where_they_meet(kind):
    obj = curve_object(kind)
    obj.location.x, before = 1, census()
    drawing = drawing_from_object(obj)
    assert own_points(drawing) == [(-1, 3), (1, 0), (1, 2), (1, 4), (3, 3)] and census() == before
    assert drawing.tree.degrees.max() == 4 and drawing.tree.bends.any() == (kind == "BEZIER")


def test_a_nurbs_curve_is_one_edge_that_bends():
    drawing = drawing_from_object(curve_object("NURBS", [[(0, 0), (1, 2), (2, -2), (3, 0)]]))
    assert own_points(drawing) == [(0, 0), (3, 0)] and drawing.tree.bends.sum() > 5


def test_a_curve_morphs_into_an_edited_copy(settings):
    settings.start.object = curve_object("POLY")
    settings.end.object = curve_object("POLY", [[(-x, y) for x, y in line] for line in STROKES])
    bpy.ops.polemorph.bake()
    frames = played(settings.target)
    assert np.allclose(frames[0] * (-1, 1, 1), frames[-1], atol=1e-4)


def test_splines_that_do_not_meet_are_refused():
    with pytest.raises(engine.NotATreeError, match="'Curve'.*forest of 2"):
        drawing_from_object(curve_object("POLY", [[(0, 0), (1, 0)], [(0, 1), (1, 1)]]))


def test_an_armature_as_it_is_edited_and_posed(settings):
    bpy.ops.object.armature_add(enter_editmode=True)
    obj, bones = bpy.context.object, bpy.context.object.data.edit_bones
    for name, head, tail in (
        ("Arm", (0, 0, 1), (1, 0, 2)),
        ("Leg", (-1, 0, 1), (-2, 0, 0)),
        ("Hip", (0, 0, 0), (1, 0, 0)),
    ):
        bone = bones.new(name)
        bone.head, bone.tail, bone.parent = head, tail, bones["Bone"]
    edited = drawing_from_object(obj)
    assert sorted(filter(None, edited.tree.labels)) == ["Arm", "Bone", "Hip", "Leg"]
    assert len(edited.tree) == 6 and "1 loose bone" in edited.notes[0]
    assert edited.positions[edited.tree.root].tolist() == [0, 0, 0]
    bpy.ops.object.mode_set(mode="OBJECT")
    obj.pose.bones["Arm"].scale = (2, 2, 2)
    posed = drawing_from_object(obj)
    assert posed.positions[posed.tree.index("Arm")] == pytest.approx([2, 0, 3], abs=1e-5)
    settings.start.object = obj
    assert bpy.ops.polemorph.bake() == {"FINISHED"}


@pytest.mark.parametrize("how", ["eye", "screen", "collection", "excluded"])
def test_a_hidden_armature_is_taken_as_it_is_posed(scene, how):
    collection = bpy.data.collections.new("Rigs")
    scene.collection.children.link(collection)
    bpy.ops.object.armature_add()
    obj = bpy.context.object
    scene.collection.objects.unlink(obj), collection.objects.link(obj)
    if how == "eye":
        obj.hide_set(True)
    obj.hide_viewport, collection.hide_viewport = how == "screen", how == "collection"
    bpy.context.view_layer.layer_collection.children["Rigs"].exclude = how == "excluded"
    obj.pose.bones[0].scale = (3, 3, 3)
    assert np.ptp(drawing_from_object(obj).positions[:, 2]) == pytest.approx(3)
