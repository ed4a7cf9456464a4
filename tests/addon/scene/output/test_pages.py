import json
import re

import bpy
import pytest

from blender_polemorph import compat, engine
from blender_polemorph.scene import Output, Style, bake, write
from tests.addon.inspection import census


@pytest.fixture
def morph():
    return engine.plan(*engine.example_sequence("primates"), "glide")


def data_in(file):
    return json.loads(re.search('json">(.*)</script>', file.read_text("utf-8"))[1])


@pytest.mark.parametrize("name", ["primates", "regraft"])
def test_a_baked_morph_gives_the_engines_figure(tmp_path, scene, name):
    start, *ends = engine.example_sequence(name)
    morph, style = (
        engine.plan(start, ends, "glide", changes=True),
        Style(theme="light", radius=0.0625),
    )
    bake(morph, style)
    before = census()
    assert write(tmp_path / "a.sheet.svg") == [] and census() == before
    engine.write_picture(engine.present(morph, style), tmp_path / "b.sheet.svg")
    assert (tmp_path / "a.sheet.svg").read_text("utf-8") == (tmp_path / "b.sheet.svg").read_text(
        "utf-8"
    )


def test_the_page_follows_a_new_timing_and_is_proved_for_what_it_holds(tmp_path, morph):
    obj, file = bake(morph), tmp_path / "m.html"
    for curve in compat.fcurves(obj.data.shape_keys):
        for point in curve.keyframe_points:
            point.co.x *= 1.7
    write(file, Output(loop=True))
    assert data_in(file)["last"] > 1.5 * engine.present(morph).frames[-1] and data_in(file)["loop"]
    assert ">Proved crossing-free<" in file.read_text("utf-8")
    key = obj.data.shape_keys.key_blocks[3].data
    key[morph.edges[0, 0]].co = key[morph.edges[0, 1]].co
    assert "is not crossing-free" in write(file)[0]
    assert ">Not crossing-free" in file.read_text("utf-8")


def test_what_only_blender_can_draw_gets_a_note(tmp_path, morph):
    bake(morph)
    second = bpy.context.view_layer.objects.active = bake(morph, name="Second")
    second.modifiers.new("Wave", "WAVE")
    assert write(tmp_path / "m.svg", Output(frames=(2, 3))) == [
        "Each frame has a file: m_0002.svg to m_0003.svg.",
        "m.svg shows 'Second' without the other morphs, your modifiers.",
    ]
