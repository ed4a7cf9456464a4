import bmesh
import bpy
import numpy as np
import pytest

from blender_polemorph import compat, engine
from blender_polemorph.scene import drawing_from_object
from blender_polemorph.scene.morph.proof import digest_of
from blender_polemorph.scene.morph.record import record_of
from tests.addon.inspection import census, evaluated, mesh_object, morph_objects, played, points_of

FORK = [(0, 1), (1, 2), (1, 3)]
POINTS = [(0, 0), (0, 1), (-1, 2), (1, 2)]


def test_two_meshes_and_one_button(settings):
    settings.start.object = mesh_object("A", POINTS, FORK)
    settings.end.object = mesh_object("B", [(-x, y) for x, y in POINTS], FORK)
    assert bpy.ops.polemorph.bake() == {"FINISHED"}
    frames = played(*morph_objects())
    assert frames[0, 2, 0] == -5 and frames[-1, 2, 0] == 5
    assert points_of(settings.start.object.data)[:, :2].tolist() == [list(p) for p in POINTS]


def test_an_example_is_ready_to_play(settings):
    assert bpy.ops.polemorph.add_example() == {"FINISHED"}
    assert played(*morph_objects())[..., 2].max() > 1


@pytest.mark.parametrize(
    ("points", "edges", "words"),
    [
        (POINTS, [*FORK, (2, 3)], "cycle"),
        (POINTS[:3], FORK[:2], "different trees"),
        ([(-1, 0), (1, 0), (0, 1), (0, -1)], [(0, 1), (1, 2), (2, 3)], "crosses"),
    ],
)
def test_bad_input_is_an_operator_error_that_leaves_nothing(settings, points, edges, words):
    settings.start.object = mesh_object("A", points, edges)
    settings.end.object = (
        settings.start.object if words == "crosses" else mesh_object("B", POINTS, FORK)
    )
    before = census()
    with pytest.raises(RuntimeError, match=words):
        bpy.ops.polemorph.bake()
    assert census() == before


def test_a_file_and_a_layout(settings, write):
    settings.start.kind, settings.start.path = (
        "FILE",
        str(write("t.csv", "A,B\nr,\ns,r\nt,r\nu,\n")),
    )
    settings.start.columns, settings.start.forest = "id=A, parent=B", "join"
    settings.end.kind, settings.end.layout = "LAYOUT", "hv"
    assert bpy.ops.polemorph.bake() == {"FINISHED"}
    assert played(*morph_objects()).shape[1] == 5


def test_transforms_and_unsaved_edits_count(settings):
    obj = settings.start.object = mesh_object("A", POINTS, FORK)
    obj.location, obj.scale, settings.fit = (3, 0, 0), (2, 2, 2), False
    bpy.context.view_layer.objects.active = obj
    bpy.ops.object.mode_set(mode="EDIT")
    editing = bmesh.from_edit_mesh(obj.data)
    editing.verts.ensure_lookup_table()
    editing.verts[0].co.y = -1
    assert bpy.ops.polemorph.bake() == {"FINISHED"} and obj.mode == "EDIT"
    assert played(*morph_objects())[0, :2, :2].tolist() == [[3, -2], [3, 2]]


def test_imported_trees_are_editable_meshes_that_keep_their_names(settings, write):
    for name, text in (("a.nwk", "((A,B),C);"), ("b.nwk", "(C,(B,A));")):
        assert bpy.ops.polemorph.import_tree(filepath=str(write(name, text))) == {"FINISHED"}
    assert (settings.start.object.name, settings.end.object.name) == ("a", "b")
    assert bpy.ops.polemorph.bake() == {"FINISHED"}
    frames = played(*morph_objects())
    assert frames[0, 2, 0] == -frames[-1, 2, 0] != 0  # leaf A has crossed over

    editing = bmesh.new()
    editing.from_mesh(settings.start.object.data)
    editing.verts.ensure_lookup_table()
    editing.verts.remove(editing.verts[2])
    editing.to_mesh(settings.start.object.data)
    assert drawing_from_object(settings.start.object).tree.labels == ("", "", "B", "C")


@pytest.mark.skipif(bpy.app.version < (4, 1), reason="drag and drop came with 4.1")
def test_files_can_be_dropped(settings, write, tmp_path):
    handler = bpy.types.POLEMORPH_FH_tree
    assert {".nwk", ".swc", ".graphml"} <= set(handler.bl_file_extensions.split(";"))
    write("a.nwk", "(A,B);")
    assert handler.bl_import_operator == "polemorph.import_tree"
    bpy.ops.polemorph.import_tree(directory=str(tmp_path), files=[{"name": "a.nwk"}])
    assert settings.start.object.name == "a"


def test_one_step_from_a_file_to_a_morph(settings, write):
    assert bpy.ops.polemorph.open_tree(filepath=str(write("t.nwk", "((A,B),C);"))) == {"FINISHED"}
    assert record_of(settings.target).proved


@pytest.mark.parametrize(
    ("points", "edges", "faulty"),
    [
        ([(-1, 0), (1, 0), (0, 1), (0, -1)], [(0, 1), (1, 2), (2, 3)], [0, 2]),
        (POINTS, [*FORK, (2, 3)], [1, 2, 3]),
    ],
)
def test_one_button_selects_the_offending_edges(settings, points, edges, faulty):
    obj = settings.end.object = mesh_object("B", points, edges)
    with pytest.raises(RuntimeError):
        bpy.ops.polemorph.bake()
    assert settings.problem and settings.problem_has_edges
    assert bpy.ops.polemorph.select_problem() == {"FINISHED"}
    assert [edge.index for edge in bmesh.from_edit_mesh(obj.data).edges if edge.select] == faulty


def test_repair_from_the_panel(settings):
    settings.start.object = mesh_object(
        "A", [(-1, 0), (1, 0), (0, 1), (0, -1)], [(0, 1), (1, 2), (2, 3)]
    )
    settings.repair = True
    bpy.ops.polemorph.bake()
    assert "Lifted 1 crossing" in record_of(settings.target).notes[0]


def test_baking_again_keeps_what_the_user_made(settings, scene):
    bpy.ops.polemorph.add_example(vertices=20)
    obj, counts = settings.target, [len(names) for names in census()[0].values()]
    obj.name, obj.location.y = "Mine", 2
    obj.data.materials[0] = bpy.data.materials.new("Gold")
    scene.timeline_markers.new("My marker", frame=7)
    scene.camera.location.z = 3
    view = scene.camera.matrix_basis.copy()
    settings.method = "short"
    bpy.ops.polemorph.bake()
    assert morph_objects() == [obj] and (obj.name, obj.location.y) == ("Mine", 2)
    mesh = evaluated(obj, 1)
    assert mesh.materials[mesh.polygons[0].material_index].name == "Gold"
    assert scene.camera.matrix_basis == view
    assert {m.name for m in scene.timeline_markers} == {"My marker", *record_of(obj).step_names}
    assert sum(len(names) for names in census()[0].values()) <= sum(counts) + 1


def test_the_users_camera_and_world_stay(settings, scene):
    camera = scene.camera = bpy.data.objects.new("Mine", bpy.data.cameras.new("Mine"))
    scene.collection.objects.link(camera)
    world = scene.world = bpy.data.worlds.new("Mine")
    scene.frame_end = 900
    bpy.ops.polemorph.add_example(vertices=10)
    assert (scene.camera, scene.world, scene.frame_end) == (camera, world, 900)


def test_a_new_files_cube_is_left_alone_and_out_of_the_way(settings, scene):
    bpy.ops.mesh.primitive_cube_add()
    cube = bpy.context.object
    bpy.ops.polemorph.add_example(vertices=10)
    assert cube.location.length == 0 and cube.visible_get() and settings.target.location.x > 10


def test_several_morphs_share_a_scene(settings):
    for example in ("maze", "spirals"):
        bpy.ops.polemorph.add_example(example=example, vertices=20)
    bpy.ops.polemorph.bake(as_new=True)
    places = sorted(obj.location.x for obj in morph_objects())
    assert len(places) == 3 and min(np.diff(places)) > 10


def test_three_drawings_play_as_a_sequence_with_a_hold_between(settings, write):
    path = write("t.nwk", "((A,B),(C,D,E));")
    settings.start.kind, settings.start.path = "FILE", str(path)
    bpy.ops.polemorph.add_drawing()
    settings.more[0].layout = "hv"
    bpy.ops.polemorph.bake()
    frames = played(*morph_objects())
    for name in ("tidy", "radial", "hv"):
        drawing = engine.layout(engine.read(path).tree, name).positions
        assert (np.abs(frames - drawing).max(axis=(1, 2)) < 1e-5).sum() > 5
    assert record_of(settings.target).proved


def test_jumping_visits_every_keyframe(settings, scene):
    bpy.ops.polemorph.add_example(vertices=10)
    arrivals, visited = record_of(settings.target).arrivals, [scene.frame_current]
    for forward in (True, False):
        for _ in arrivals[1:]:
            bpy.ops.polemorph.jump(forward=forward)
            visited.append(scene.frame_current)
    assert visited == arrivals + arrivals[-2::-1]


def test_verify_judges_the_keys_as_they_are_now(settings):
    bpy.ops.polemorph.add_example(vertices=20)
    obj = settings.target
    key = obj.data.shape_keys.key_blocks[2]
    original = key.data[5].co.copy()
    key.data[5].co = key.data[17].co
    assert digest_of(obj) != record_of(obj).digest
    bpy.ops.polemorph.verify()
    assert not record_of(obj).proved and "step 1" in record_of(obj).failure
    key.data[5].co = original
    for curve in compat.fcurves(obj.data.shape_keys):  # one shared change of timing is safe
        for point in curve.keyframe_points:
            point.co.x *= 2
    bpy.ops.polemorph.verify()
    assert record_of(obj).proved and digest_of(obj) == record_of(obj).digest


@pytest.mark.parametrize("edit", ["frame", "value", "interpolation", "mute"])
def test_verify_refuses_curves_that_leave_the_segments(settings, edit):
    bpy.ops.polemorph.add_example(vertices=10)
    keys = settings.target.data.shape_keys
    point = compat.fcurves(keys)[1].keyframe_points[0]
    point.co.x += edit == "frame"
    point.co.y += 0.2 * (edit == "value")
    point.interpolation = "BACK" if edit == "interpolation" else point.interpolation
    keys.key_blocks[1].mute = edit == "mute"
    with pytest.raises(RuntimeError, match="no longer play"):
        bpy.ops.polemorph.verify()


def test_removing_a_morph_takes_its_parts_and_markers(settings, scene, write):
    settings.stage, settings.guides, settings.compare = False, True, True
    before = census()
    bpy.ops.polemorph.open_tree(filepath=str(write("t.nwk", "((A,B),C);")))
    assert len(scene.objects) > 3
    assert bpy.ops.polemorph.remove() == {"FINISHED"}
    assert census() == before


def test_an_edited_tree_can_be_saved_again(settings, write, tmp_path):
    bpy.ops.polemorph.import_tree(filepath=str(write("a.nwk", "(A:1,B:2);")))
    settings.start.object.data.vertices[1].co.x = -7
    assert bpy.ops.polemorph.export_tree(filepath=str(tmp_path / "a.graphml")) == {"FINISHED"}
    saved = engine.read(tmp_path / "a.graphml")
    assert saved.positions[saved.tree.index("A"), 0] == -7 and saved.tree.lengths.tolist() == [1, 2]
