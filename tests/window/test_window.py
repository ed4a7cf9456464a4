import shutil
from contextlib import contextmanager

import pytest

import engine
from tests.support import ROOT, blender_binary
from tests.window.driver import blender_window

pytestmark = pytest.mark.skipif(
    not (blender_binary() and shutil.which("Xvfb") and shutil.which("xdotool")),
    reason="needs a blender binary, Xvfb and xdotool",
)


@contextmanager
def with_the_tab_open(folder):
    with blender_window(folder) as window:
        window.open_the_tab()
        yield window


@pytest.fixture(scope="module")
def shared_window(tmp_path_factory):
    with with_the_tab_open(tmp_path_factory.mktemp("window")) as window:
        yield window


@pytest.fixture
def window(shared_window):
    shared_window.start_a_new_file()
    yield shared_window
    assert "Traceback" not in shared_window.log()


@pytest.fixture
def own_window(tmp_path):
    """For a test that leaves Blender in a state which no new file mends."""
    with with_the_tab_open(tmp_path) as window:
        yield window
    assert "Traceback" not in window.log()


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
    state = window.wait(lambda state: not state["status"])
    assert (state["morphs"], state["start"]) == ([], "OBJECT")


def test_long_work_ends_in_a_morph(window, tmp_path):
    engine.example("random", 3000)[0].save(tmp_path / "large.json")
    window.morph_a_file(tmp_path / "large.json")
    assert window.wait(lambda state: state["sizes"] == [3000] and not state["status"])


def test_adjusting_the_last_operation_to_long_work_bakes_it(window):
    window.click("VIEW_3D UI", 160, 66)
    assert window.wait(lambda state: state["sizes"] == [60] and not state["status"])
    for example, vertices in (("knot", 40), ("random", 1500)):
        state = window.do(
            "last = bpy.context.window_manager.operators[-1].properties\n"
            f"last.example, last.vertices = {example!r}, {vertices}\n"
            "bpy.ops.ed.undo_redo('EXEC_DEFAULT', True)"
        )
        assert (state["sizes"], state["status"]) == ([vertices], "")
    window.send("key", "shift")


@pytest.mark.parametrize("before", ["pass", "forbid_writes()"])
def test_a_change_of_the_look_waits_for_a_render(own_window, tmp_path, before):
    window = own_window
    window.do("bpy.ops.polemorph.add_example(example='primates')")
    window.do(before)
    window.do_like_a_click(
        "s = bpy.context.scene; s.render.engine = 'CYCLES'; s.cycles.use_denoising = False\n"
        "s.cycles.samples, s.render.resolution_percentage, s.frame_end = 2, 10, 40\n"
        f"s.render.filepath = {str(tmp_path / 'f')!r}\n"
        "bpy.context.preferences.view.render_display_type = 'NONE'\n"
        "bpy.ops.render.render('INVOKE_DEFAULT', animation=True)"
    )
    assert window.wait(lambda state: state["rendering"])
    for theme in ("light", "dark", "light", "dark", "light"):
        state = window.do_like_a_click(f"bpy.context.scene.polemorph.theme = {theme!r}")
        assert state["sky"] < 0.1 or not state["rendering"]
    window.do_like_a_click(f"bpy.data.objects[{state['morphs'][0]!r}].name = 'Renamed'")
    assert window.wait(lambda state: not state["rendering"] and state["sky"] > 0.8)
    assert len(list(tmp_path.glob("f*.png"))) == 40


def test_the_list_of_steps_is_drawn_and_baked(window):
    window.do(
        "start = bpy.context.scene.polemorph.start\n"
        f"start.kind, start.path = 'FILE', {str(ROOT / 'docs/examples/primates.nwk')!r}\n"
        "bpy.ops.polemorph.add_step(action='collapse', text='Human,Gibbon=Apes')\n"
        "bpy.ops.polemorph.add_step(action='circular')\n"
        "bpy.ops.polemorph.bake('INVOKE_DEFAULT')"
    )
    assert window.wait(lambda state: state["morphs"] and not state["status"])
    window.point("VIEW_3D UI", 140, 300)
    log = window.log()
    assert "Traceback" not in log and "not found" not in log
