"""A file that commit a5baab3 saved: the talk of cases/talk.npz, baked with a strip and a bar."""

from dataclasses import replace
from pathlib import Path

import bpy
import numpy as np
import pytest

from blender_polemorph import scene as scenes
from blender_polemorph.scene.morph.parts import parts_of
from blender_polemorph.scene.morph.record import record_of
from blender_polemorph.scene.morph.verdict import verdict_on
from blender_polemorph.scene.styling import style_of


@pytest.fixture
def morph():
    bpy.ops.wm.open_mainfile(filepath=str(Path(__file__).parent / "talk-by-3.4.blend"))
    return bpy.data.objects["Morph"]


def colors(objects):
    layers = (obj.data.attributes["Color"].data for obj in objects)
    return np.array([item.color[:] for layer in layers for item in layer])


def test_it_is_still_proved_and_exports_with_its_data(morph, tmp_path):
    assert verdict_on(morph, record_of(morph)).state == "proved"
    assert scenes.verify_object(morph).crossing_free
    scenes.write(tmp_path / "m.sheet.svg")
    sheet = (tmp_path / "m.sheet.svg").read_text()
    assert all(f">{text}<" in sheet for text in ("Insects (3 tips)", "Pets", "six", "75", "Legs"))


def test_its_marks_stay_the_same_objects_in_the_same_colours_when_dressed_anew(morph):
    marks = [part for part in parts_of(morph) if part.type == "MESH"]
    painted = [morph, *(part for part in marks if part.name.startswith("Collapsed"))]
    before, style = colors(painted), style_of(morph)
    scenes.restyle(morph, replace(style, theme="light"))
    scenes.restyle(morph, style)
    assert len(painted) > 1 and {part for part in parts_of(morph) if part.type == "MESH"} == {
        *marks
    }
    np.testing.assert_allclose(colors(painted), before, atol=1e-6)


def test_its_imported_mesh_has_the_data(morph):
    drawing = scenes.drawing_from_object(bpy.data.objects["Imported"])
    assert drawing.scale and drawing.tree.attributes["legs"]["Cat"] == "four"
