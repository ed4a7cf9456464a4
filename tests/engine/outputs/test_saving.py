"""The short way to a picture: `plan` with names, and `save`."""

import xml.etree.ElementTree as ET

import numpy as np
import pytest

import engine
from blender_polemorph.cli import main
from tests.support import ROOT

PRIMATES, NEURON = (ROOT / "docs/examples" / name for name in ("primates.nwk", "neuron.swc"))


def texts_in(file):
    return {element.text for element in ET.parse(file).iter("{http://www.w3.org/2000/svg}text")}


@pytest.mark.parametrize("name", ["tree.svg", "figure #1.svg"])
@pytest.mark.parametrize("layout", [None, "circular"])
def test_a_drawing_saves_as_one_still_figure(tmp_path, name, layout):
    drawing = engine.read(PRIMATES)
    drawing = engine.layout(drawing, layout) if layout else drawing
    drawing.caption = "Apes & others"
    drawing.save(tmp_path / name, theme="light", size=(600, 400))
    (file,) = tmp_path.iterdir()
    root = ET.parse(file).getroot()
    assert (file.name, root.get("width"), root.get("height")) == (name, "600", "400")
    assert root[0].get("fill") == "#f3f1ec"
    assert texts_in(file) >= {"Apes & others", *filter(None, drawing.tree.names)}


@pytest.mark.parametrize("name", ["talk.html", "talk.sheet.svg"])
def test_a_morph_saves_what_the_long_way_writes(tmp_path, name):
    morph = engine.plan_steps(engine.read(PRIMATES).tree, ["circular"])
    with pytest.warns(UserWarning, match="no support values") as warned:
        morph.save(tmp_path / name, theme="light", support=0, fps=12)
    short = (tmp_path / name).read_bytes()
    picture = engine.present(morph, engine.Style(theme="light", support=0), fps=12)
    engine.write_picture(picture, tmp_path / name)
    assert short == (tmp_path / name).read_bytes()
    assert [warning.filename for warning in warned] == [__file__]


@pytest.mark.parametrize(
    ("file", "end", "method"),
    [
        (PRIMATES, None, "suited"),
        (PRIMATES, "unrooted", "suited"),
        (PRIMATES, "phylogram", "suited"),
        (PRIMATES, "balloon", "dance"),
        (NEURON, None, "suited"),
    ],
)
def test_plan_picks_what_the_command_does(tmp_path, file, end, method):
    words = ["plan", str(file), "--method", method, "-o", str(tmp_path / "m.npz")]
    assert main(words + (["--to", end] if end else [])) == 0
    start, expected = engine.read(file), engine.load(tmp_path / "m.npz")
    morph = engine.plan(start if start.dims else start.tree, end, method)
    assert morph.method == expected.method and np.array_equal(morph.keyframes, expected.keyframes)


def test_a_list_may_mix_names_and_drawings():
    tree = engine.read(PRIMATES).tree
    ends = [engine.layout(tree, name) for name in ("circular", "hv", "radial")]
    mixed = engine.plan(tree, ["circular", ends[1], "radial"], "glide")
    assert np.array_equal(mixed.keyframes, engine.plan(tree, ends, "glide").keyframes)
