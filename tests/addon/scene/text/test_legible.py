"""Blender shows what the SVG shows, in any shape of frame."""

import bpy
import numpy as np
import pytest

from blender_polemorph import engine
from blender_polemorph.scene import bake, restyle
from blender_polemorph.scene.text.labels import labels_of
from scripts.measurements import named_trees
from tests.addon.viewing import in_picture


@pytest.mark.parametrize("steps", [["circular"], ["ladderize"]])
def test_the_camera_and_the_names_are_those_of_the_figure(scene, write, steps):
    tree = engine.read(write("t.nwk", named_trees.newick(named_trees.species(25, 0))))
    talk, style = engine.plan_steps(tree, steps), engine.Style(duration=3)
    obj, picture = bake(talk, style), engine.present(talk, style)
    labels = labels_of(obj)
    assert labels.sizes.shape == picture.labels.sizes.shape
    for row in range(0, len(picture.frames), 6):
        scene.frame_set(int(picture.frames[row]))
        ours = labels.sizes[row].max() / scene.camera.matrix_world.translation.z
        theirs = picture.labels.sizes[row].max() / picture.camera.matrices[row, 2, 3]
        assert ours == pytest.approx(theirs, rel=0.15)  # Blender 3.4 has a wider font


@pytest.mark.parametrize("size", [(1920, 1080), (1080, 1920)])
def test_the_panel_lays_out_for_the_scenes_frame(settings, scene, write, size):
    scene.render.resolution_x, scene.render.resolution_y = size
    file = write("t.nwk", named_trees.newick(named_trees.species(30, 1)))
    bpy.ops.polemorph.open_tree(
        filepath=str(file), from_layout="phylogram", to_layout="cladogram", method="glide"
    )
    seen = [in_picture(obj, 1) for obj in (settings.target, bpy.data.objects["Labels"])]
    assert (np.ptp(np.vstack(seen), axis=0) > 1.55).all() and np.abs(np.vstack(seen)).max() < 1


def test_a_chart_keeps_its_boxes_when_its_look_changes(write):
    chart = engine.read(write("t.csv", named_trees.table(named_trees.organisation(20, 0))))
    obj = bake(engine.plan(chart, method="suited"), engine.Style(duration=1))
    restyle(obj, engine.Style(theme="light"))
    assert (labels_of(obj).ranks == 2).sum() == 20
