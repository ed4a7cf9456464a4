"""A file that commit 26dfd70 saved: three trees baked as one morph, and the first as a mesh."""

from pathlib import Path

import bpy
import numpy as np
import pytest

from blender_polemorph import engine
from blender_polemorph import scene as scenes
from blender_polemorph.scene.morph.record import record_of
from blender_polemorph.scene.morph.stored import morph_mesh_of
from blender_polemorph.scene.morph.verdict import verdict_on
from tests.addon.viewing import labels_on


@pytest.fixture
def morph():
    bpy.ops.wm.open_mainfile(filepath=str(Path(__file__).parent / "series-by-3.4.blend"))
    return bpy.data.objects["Morph"]


def colors(obj):
    return np.array([item.color[:] for item in obj.data.attributes["Color"].data])


def test_it_is_still_proved_and_tells_the_same_changes(morph):
    record = record_of(morph)
    assert verdict_on(morph, record).state == "proved"
    changes = morph_mesh_of(morph, record).morph.changes
    assert [line.partition(": ")[2] for line in record.changes] == [c.describe() for c in changes]
    assert scenes.verify_object(morph).crossing_free


def test_it_looks_the_same_when_dressed_anew(morph):
    before = colors(morph)
    scenes.restyle(morph, scenes.Style(color_by="path"))
    scenes.restyle(morph, scenes.Style(color_by="change"))
    np.testing.assert_allclose(colors(morph), before)
    assert len(labels_on(sum(record_of(morph).holds[-1]) // 2)) == 4


def test_its_imported_mesh_is_a_phylogeny(morph):
    drawing = scenes.drawing_from_object(bpy.data.objects["Imported"])
    assert (drawing.tree.kind, drawing.tree.rooted) == ("phylogeny", True)
    assert set(drawing.tree.names) == {"", "Ant", "Bee", "Cat", "Dog", "Pets"}
    assert "95" in drawing.tree.labels and engine.plan(drawing).report.crossing_free
