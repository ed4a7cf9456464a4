import unicodedata

import bpy
import numpy as np
import pytest

from blender_polemorph import engine
from blender_polemorph.scene import Style, bake
from blender_polemorph.scene.morph.record import record_of
from blender_polemorph.scene.text.filling import filled
from blender_polemorph.scene.text.glyphs import typeset

MONO = bpy.utils.system_resource("DATAFILES", path="fonts") + "/DejaVuSansMono.woff2"


def assert_is_set_as(text, characters, font=""):
    """Glyph by glyph, from left to right."""
    (line,), parts = typeset([text], font), typeset(characters, font)
    starts = np.cumsum([0, *(part.width for part in parts)])
    expected = np.concatenate([part.points + np.array([x, 0]) for part, x in zip(parts, starts)])
    np.testing.assert_allclose(line.points, expected, atol=1e-5)


def baked(*names, caption="", **style):
    tree = engine.Tree(["Root", *names], [(0, n + 1) for n in range(len(names))], root=0)
    start = engine.layout(tree, "cladogram")
    start.caption = caption
    return bake(engine.plan(start, engine.layout(tree, "circular"), "glide"), Style(**style))


def test_accents_are_composed_or_set_over_their_letter():
    assert_is_set_as(unicodedata.normalize("NFD", "Müller Việt"), "Müller Việt")
    plain, marked = typeset(["Q", "Q\u0308"])  # which Unicode cannot compose
    mark = marked.points[len(plain.points) :]
    assert marked.width == plain.width and mark[:, 1].min() > plain.points[:, 1].max()
    assert mark[:, 0].mean() == pytest.approx(plain.width / 2, abs=0.05)


@pytest.mark.parametrize(
    ("text", "drawn"),
    [
        ("אבג דה", "הד גבא"),
        ("Cat (אב) 7", "Cat (בא) 7"),
        ("אב 12.5% (Felis cat)", "(Felis cat) 12.5% בא"),
        ("قطة", "\ufe94\ufec4\ufed7"),  # final teh marbuta, medial tah, initial qaf
        ("سلام", "\ufee1\ufefc\ufeb3"),  # isolated meem, final lam with alef, initial seen
        ("ب\u200cب", "\ufe8f\ufe8f"),  # kept apart, with no gap
    ],
)
def test_hebrew_and_arabic_run_from_right_to_left(text, drawn):
    assert_is_set_as(text, drawn)


def test_overlapping_contours_are_filled_once_and_holes_stay_open():
    def square(left, low, size):
        return np.array([(0, 0), (1, 0), (1, 1), (0, 1)]) * size + (left, low)

    points = np.concatenate([square(0, 0, 4), square(3, 3, 2), square(1, 1, 1)[::-1]])
    edges = np.array([(n, n - n % 4 + (n + 1) % 4) for n in range(12)])
    corners, triangles = filled(points, edges)
    a, b, c = (corners @ (1, 1j))[triangles].T
    assert np.abs(((b - a) * (c - a).conj()).imag).sum() / 2 == pytest.approx(16 + 4 - 1 - 1)


def test_one_and_capital_i_and_small_l_differ():
    one, capital, small = (len(shape.points) for shape in typeset("1Il"))
    assert capital != small and min(one, capital) > 4  # a plain bar has four corners


@pytest.mark.parametrize("font", ["", MONO])
def test_what_a_font_lacks_comes_from_another(font):
    shapes = typeset("東京고אב?", font)
    assert len({shape.points.tobytes() for shape in shapes}) == 6
    assert all(0.4 < np.ptp(shape.points[:, 1]) < 1.2 for shape in shapes)
    assert not record_of(baked("東京", "Кошка", "שלום", "قطة", "แมว", font=font)).look_notes


def test_a_note_names_the_labels_that_cannot_be_set():
    missing, unshaped = record_of(baked("Ant", "बिल्ली", "Good 👍🏽", "\U00013000 Man")).look_notes
    assert "\U00013000 Man" in missing and "बिल्ली" in unshaped and "Ant" not in missing + unshaped
    assert "👍🏽" in unshaped


def test_captions_are_set_likewise_and_need_no_font_file(scene):
    baked("Ant", "Bee", caption="Mu\u0308ller אב")
    assert scene.objects["Caption"].data.body == "Müller בא"
    assert all(font.packed_file or font.filepath == "<builtin>" for font in bpy.data.fonts)
    assert "बिल्ली" in record_of(baked("Ant", "Bee", caption="बिल्ली")).look_notes[0]
    assert "misplace accents" in record_of(baked("Ant", "Bee", caption="Q\u0308")).look_notes[0]
