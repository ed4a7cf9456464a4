import bmesh
import bpy
import numpy as np
import pytest

from blender_polemorph import engine
from blender_polemorph.scene import drawing_from_object, object_from_drawing
from tests.addon.inspection import mesh_object


@pytest.mark.parametrize("by", ["scale", "constraint"])
def test_a_transform_counts_in_an_excluded_collection_of_a_reopened_file(scene, tmp_path, by):
    obj = mesh_object("A", [(1, 0), (2, 1)], [(0, 1)])
    hidden = bpy.data.collections.new("Hidden")
    scene.collection.children.link(hidden)
    scene.collection.objects.unlink(obj)
    hidden.objects.link(obj)
    if by == "scale":
        obj.scale.x = -1
    else:
        leader = obj.constraints.new("COPY_TRANSFORMS").target = mesh_object("B", [], [])
        leader.scale.x = -1
    scene.view_layers[0].layer_collection.children[0].exclude = True
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "m.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "m.blend"))
    positions = drawing_from_object(bpy.data.objects["A"]).positions
    np.testing.assert_allclose(positions, [(-1, 0, 0), (-2, 1, 0)], atol=1e-6)


@pytest.mark.parametrize("from_the_release", [False, True])
@pytest.mark.parametrize("edit", ["subdivide", "extrude"])
def test_a_new_vertex_never_takes_an_old_name(edit, from_the_release):
    obj = object_from_drawing(engine.Drawing(engine.Tree("ABC", [(0, 1), (0, 2)], root=0)))
    if from_the_release:
        obj.data.attributes.remove(obj.data.attributes["polemorph_check"])
    editing = bmesh.new()
    editing.from_mesh(obj.data)
    _, b, c = editing.verts
    place = tuple(c.co)
    editing.verts.remove(b)  # which leaves a gap that the next vertex fills
    if edit == "subdivide":
        bmesh.ops.subdivide_edges(editing, edges=editing.edges[:], cuts=1)
    else:
        bmesh.ops.extrude_vert_indiv(editing, verts=[c])["verts"][0].co.z = 1
    editing.to_mesh(obj.data)
    drawing = drawing_from_object(obj)
    assert [name[:3] for name in sorted(drawing.tree.ids)] == ["A", "C", "new"]
    assert tuple(drawing.positions[drawing.tree.index("C")]) == place


def test_radii_are_scaled_with_the_coordinates(settings, write, tmp_path):
    neuron = write("n.swc", "1 1 0 0 0 20 -1\n2 3 100 0 0 5 1\n3 3 100 40 9 2 2\n")
    bpy.ops.polemorph.import_tree(filepath=str(neuron))
    settings.start.object.scale = (3, 3, 3)
    bpy.ops.polemorph.export_tree(filepath=str(tmp_path / "n.json"))
    saved = engine.read(tmp_path / "n.json")
    length = np.linalg.norm(saved.positions[1] - saved.positions[0])
    np.testing.assert_allclose(saved.tree.radii / length, [0.2, 0.05, 0.02], rtol=1e-5)
