import shutil

import pytest

import engine
from tests.support import ROOT, blender_binary
from tests.window.driver import blender_window

pytestmark = pytest.mark.skipif(
    not (blender_binary() and shutil.which("Xvfb") and shutil.which("xdotool")),
    reason="needs a blender binary, Xvfb and xdotool",
)


@pytest.fixture
def window(tmp_path):
    with blender_window(tmp_path) as window:
        window.open_the_tab()
        yield window
    assert "Traceback" not in (tmp_path / "log.txt").read_text()


def test_the_example_button_bakes_and_undo_takes_it_back(window):
    window.click("VIEW_3D UI", 160, 66)
    assert window.wait(lambda state: state["morphs"] == ["Morph"])
    window.point("VIEW_3D WINDOW", 600, 400)
    window.send("key", "ctrl+z")
    assert window.wait(lambda state: not state["morphs"])


def test_a_newick_file_plays_without_another_click(window):
    window.morph_a_file(ROOT / "docs" / "examples" / "primates.nwk")
    assert window.wait(lambda state: state["morphs"] and state["playing"] and state["frame"] > 5)


def test_long_work_shows_progress_and_esc_cancels_it(window, tmp_path):
    engine.example("knot", 600)[0].save(tmp_path / "knot.json")
    window.morph_a_file(tmp_path / "knot.json")
    assert window.wait(lambda state: "%" in state["status"])
    window.send("key", "Escape")
    assert window.wait(lambda state: not state["status"])["morphs"] == []
