import bpy
import pytest

from blender_polemorph import engine
from blender_polemorph.scene import Style, bake

STAFF = "id,parent,Work Place,Pay\nboss,,,9\nx,boss,,8\na,x,Oslo,1\n"
STAFF += "b,x,Oslo,2\ny,boss,,7\nc,y,Rome,3\nd,y,Oslo,4\n"


@pytest.fixture
def colors(write, tmp_path):
    engine.plan(engine.read(write("staff.csv", STAFF))).save(tmp_path / "m.npz")
    morph = engine.load(tmp_path / "m.npz")

    def of(**style):
        own = bake(morph, Style(**style)).data.attributes["Color"].data
        return {name: tuple(item.color) for name, item in zip(morph.ids, own)}

    return of


def test_a_column_colours_the_clades_that_agree_and_has_a_legend(colors):
    own = colors(color_by="work place")
    assert own["a"] == own["b"] == own["x"] == own["d"] != own["c"]
    assert own["y"] == own["boss"] not in (own["a"], own["c"])
    assert {curve.body for curve in bpy.data.curves} == {"work place:", "• Oslo", "• Rome"}


def test_numbers_get_a_gradient(colors):
    own = colors(color_by="Pay")
    assert len(set(own.values())) == 7 and {"• 2", "• 8"} < {c.body for c in bpy.data.curves}


def test_a_highlight_keeps_its_clade_and_mutes_the_rest(colors):
    plain, own = colors(), colors(highlight="c,d")
    assert [name for name in own if own[name] == plain[name]] == ["y", "c", "d"]
    assert len({own[name] for name in ("boss", "x", "a", "b")}) == 1


@pytest.mark.parametrize(
    ("style", "words"),
    [({"color_by": "age"}, "pay, workplace"), ({"highlight": "z"}, "highlight 'z'")],
)
def test_a_wrong_name_is_refused_before_anything_is_made(colors, style, words):
    with pytest.raises(engine.InputError, match=words):
        colors(**style)
    assert not bpy.data.objects
