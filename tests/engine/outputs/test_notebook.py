import json
import shutil
import sys
import xml.etree.ElementTree as ET

import numpy as np
import pytest

import engine
from tests.browser import NASTY
from tests.support import ROOT, as_if_installed, blender_environment, path, run, tree_of

_EXECUTE = (
    "import nbclient, nbformat; book = nbformat.read('tour.ipynb', 4); "
    "nbformat.write(nbclient.execute(book), 'done.ipynb')"
)


def views(thing):
    return thing._repr_mimebundle_(include=None, exclude=None)


def players(browse, write, outputs):
    """As a notebook shows them: one after the other in its page."""
    tab = browse(write("book.html", "".join(outputs)), None, is_player=False)
    frames = tab.page.main_frame.child_frames
    for frame in frames:
        frame.frame_element().scroll_into_view_if_needed()
        frame.wait_for_selector("[data-ready]")
    return tab, frames


def test_the_example_notebook_runs_and_its_players_play_apart(browse, write, tmp_path):
    pytest.importorskip("nbclient")
    shutil.copytree(ROOT / "docs" / "examples", tmp_path, dirs_exist_ok=True)
    environment = blender_environment(PYTHONPATH=as_if_installed(tmp_path)["PYTHONPATH"])
    run(sys.executable, "-c", _EXECUTE, cwd=tmp_path, env=environment, check=True)
    cells = json.loads((tmp_path / "done.ipynb").read_text())["cells"]
    shown = [output["data"] for cell in cells for output in cell.get("outputs", ())]
    assert any("Human</text>" in "".join(data.get("image/svg+xml", "")) for data in shown)
    _, frames = players(browse, write, ["".join(d["text/html"]) for d in shown if "text/html" in d])
    assert len(frames) >= 2
    for frame, key in zip(frames, ("End", "Home")):
        frame.press("canvas", key)
    frames[0].wait_for_function("() => slider.value === slider.max")
    frames[1].wait_for_function("() => slider.value === slider.min")


def test_users_text_stays_text(browse, write):
    drawing = engine.Drawing(tree_of([0, 0], labels=["", NASTY, "b"]), caption=NASTY)
    figure = ET.fromstring(views(drawing)["image/svg+xml"])
    assert [element.text for element in figure.iter()].count(NASTY) == 2
    tab, (frame,) = players(browse, write, [views(engine.plan(drawing))["text/html"]])
    assert not tab.page.query_selector("b, script") and not frame.query_selector("b")


@pytest.mark.parametrize("count", [1, 2, 30])
def test_any_drawing_shows_even_one_that_crosses_itself(count):
    points = np.random.default_rng(0).random((count, 2))
    for drawing in (engine.Drawing(path(count)), engine.Drawing(path(count), points)):
        assert (
            views(drawing)["image/svg+xml"].count("L") >= count - 1
            and "<circle" in views(drawing)["image/svg+xml"]
        )


def test_what_cannot_be_shown_says_why():
    large = engine.Morph(path(1001), np.zeros((1000, 1001, 3)))
    exact = engine.ExactMorph(path(1), [[(0, 0, 0)]])
    assert list(views(large)) == ["text/plain"] and "write_picture" in views(large)["text/plain"]
    assert "cannot be drawn" in views(exact)["text/plain"]
