import shutil
from dataclasses import replace

import bpy
import numpy as np
import pytest

from blender_polemorph import engine
from blender_polemorph.scene import Style, bake, restyle
from blender_polemorph.scene.blocks.meshes import fetch
from blender_polemorph.scene.blocks.ownership import role_of, with_role
from blender_polemorph.scene.morph.parts import parts_of
from blender_polemorph.scene.morph.renewal import store_checksums
from blender_polemorph.scene.text.glyphs import measure, typeset

MONO = bpy.utils.system_resource("DATAFILES", path="fonts") + "/DejaVuSansMono.woff2"
TEXT = "Illinois 1848, Müller & 東京 Кошка"


def baked(caption=TEXT, **style):
    tree = engine.Tree(["Root", "Ant", "Bee"], [(0, 1), (0, 2)], root=0)
    start = engine.layout(tree, "cladogram")
    start.caption = caption
    return bake(engine.plan(start, engine.layout(tree, "circular"), "glide"), Style(**style))


def area(points, triangles):
    a, b, c = (points @ (1, 1j))[triangles].T
    return np.abs(((b - a) * (c - a).conj()).imag).sum() / 2


def assert_has_label_glyphs(caption, font=""):
    """The same corners and as much ink, so no holes either."""
    (label,) = typeset([caption.data.body], font)
    evaluated = caption.evaluated_get(bpy.context.evaluated_depsgraph_get())
    mesh = evaluated.to_mesh()
    mesh.calc_loop_triangles()
    points = fetch(mesh.vertices, "co", 3)[:, :2] + (label.width / 2, 0)
    triangles = np.array([triangle.vertices[:] for triangle in mesh.loop_triangles])
    evaluated.to_mesh_clear()
    gaps = np.abs((points @ (1, 1j))[:, None] - label.points @ (1, 1j))
    assert gaps.min(axis=1).max() < 0.005, caption.data.body
    expected = area(label.points, label.triangles)
    assert area(points, triangles) == pytest.approx(expected, rel=0.005), caption.data.body


def our_fonts():
    return [font for font in bpy.data.fonts if role_of(font)]


@pytest.mark.parametrize("font", ["", MONO])
def test_a_caption_has_the_glyphs_of_labels_also_when_reworded(scene, font):
    baked(font=font)
    caption = scene.objects["Caption"]
    assert_has_label_glyphs(caption, font)
    assert measure([TEXT], "caption", font)[0, 0] == typeset([TEXT], font)[0].width
    for code in [*range(0x21, 0x7F), *range(0xAE, 0x100), 0x2019]:
        caption.data.body = chr(code)
        assert_has_label_glyphs(caption, font)


def test_a_character_that_no_font_has_shows_as_in_a_label(scene):
    baked("\U00013000 Man")
    assert_has_label_glyphs(scene.objects["Caption"])


def test_a_saved_file_needs_no_font_file(tmp_path):
    font = shutil.copy(MONO, tmp_path / "font.woff2")
    baked(font=str(font))
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "saved.blend"))
    font.unlink()
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "saved.blend"))
    assert_has_label_glyphs(bpy.data.objects["Caption"], MONO)


def test_an_edited_caption_follows_the_font_and_no_fonts_pile_up(scene):
    obj = baked()
    caption = scene.objects["Caption"]
    caption.data.body = "Mine 고"
    for font in (MONO, "", "", MONO):
        restyle(obj, Style(font=font))
        assert caption.data.body == "Mine 고" and len(our_fonts()) == 1
        assert_has_label_glyphs(caption, font)
    caption.data.size = 2
    restyle(obj, Style())
    assert caption.data.size == 2
    caption.data.size = 1
    assert_has_label_glyphs(caption)


def test_a_caption_keeps_a_font_that_the_user_gave_it(scene):
    obj = baked()
    caption = scene.objects["Caption"]
    caption.data.font = own = bpy.data.fonts.load(MONO)
    restyle(obj, Style(theme="light"))
    assert caption.data.font == own


def test_a_reworded_caption_of_an_earlier_release_gets_the_font(scene):
    obj = baked()
    caption = scene.objects["Caption"]
    mono = with_role(bpy.data.fonts.load(MONO), "font DejaVuSansMono")
    mono.user_clear()
    caption.data.font, caption.data.size = mono, 1.2
    store_checksums(caption)
    caption.data.body = "Mine"
    restyle(obj, Style())
    assert_has_label_glyphs(caption)
    assert len(our_fonts()) == 1


def test_an_axis_is_set_in_the_font_and_a_missing_one_changes_nothing(tmp_path):
    (tmp_path / "tree.nwk").write_text("((Ant:1,Bee:1):1,Cat:2);")
    tree = engine.read(tmp_path / "tree.nwk").tree
    morph = engine.plan(engine.layout(tree, "phylogram"), engine.layout(tree, "circular"), "glide")
    style = Style(axis="ago", labels=0)
    obj = bake(morph, style)

    def points():
        return sum(len(part.data.vertices) for part in parts_of(obj) if part.type == "MESH")

    before = points()
    with pytest.raises(engine.InputError, match="Cannot read the font"):
        restyle(obj, replace(style, font="nowhere.ttf"))
    assert points() == before
    restyle(obj, replace(style, font=MONO))
    assert points() != before
