"""The command's pages and figures, and that they show what Blender does."""

import sys

import numpy as np
import pytest

import engine
from tests.browser import browse, chromium  # noqa: F401
from tests.support import ROOT, polemorph, run

PRIMATES = ROOT / "docs/examples/primates.nwk"
_WITHOUT_BPY = "import sys; sys.modules['bpy'] = None; from blender_polemorph.cli import main; "


def test_a_page_needs_no_blender_and_takes_the_look(browse, tmp_path):  # noqa: F811
    words = f"--method suited --theme light --duration 6 --fps 10 --loop -o {tmp_path}/talk.html"
    code = f"{_WITHOUT_BPY}sys.exit(main({['render', str(PRIMATES), *words.split()]}))"
    result = run(sys.executable, "-c", code, cwd=ROOT)
    assert result.returncode == 0 and result.stdout.strip().endswith("talk.html"), result.stderr
    tab = browse(tmp_path / "talk.html")
    assert tab.page.get_attribute("#slider", "max") == "60" and tab.pixels()[2, 2].min() > 200
    assert tab.page.get_attribute("#loop", "aria-pressed") == "true"


def test_figures_are_numbered_unless_there_is_one(tmp_path):
    for name, frames in (("a.svg", "3-4"), ("b.svg", "7"), ("c.sheet.svg", "1-999")):
        result = polemorph(
            "render",
            PRIMATES,
            "--frames",
            frames,
            "-o",
            tmp_path / name,
            "--size",
            "400x500",
            "--quality",
            "final",
        )
        assert result.returncode == 0 and "--quality had no effect" in result.stderr
    files = sorted(file.name for file in tmp_path.iterdir())
    assert files == ["a_0003.svg", "a_0004.svg", "b.svg", "c.sheet.svg"]
    assert 'viewBox="0 0 400 500"' in (tmp_path / "b.svg").read_text()


def test_one_command_joins_a_table_and_a_morph_file_keeps_it(tmp_path, write):
    table = write("t.csv", "name,kind\nHuman,ape\nLemur,other\nYeti,ape\n")
    planned = polemorph(
        "plan", PRIMATES, "--data", table, "--then", "circular", "-o", tmp_path / "m.npz"
    )
    assert planned.returncode == 0 and "'Yeti'" in planned.stderr and "'Tarsier'" in planned.stderr
    words = [
        "--strip",
        "kind",
        "--clade",
        "Human,Gibbon=A & B",
        "--axis",
        "--label-by",
        "latin name",
    ]
    words += ["--data", PRIMATES.with_suffix(".csv"), "--frames", "1", "-o", tmp_path / "f.svg"]
    assert polemorph("render", tmp_path / "m.npz", *words).returncode == 0
    figure = (tmp_path / "f.svg").read_text()
    for text in ("A &amp; B", "Homo sapiens", "kind:", "Time before the present"):
        assert f">{text}</text>" in figure
    assert "is an input file" in polemorph("plan", PRIMATES, "--data", table, "-o", table).stderr


def cases():
    tree, cell = engine.read(PRIMATES), engine.read(ROOT / "docs/examples/neuron.swc")
    start, *ends = engine.example_sequence("regraft")
    ends_of = {name: engine.layout(tree, name) for name in ("phylogram", "circular")}
    yield engine.plan(*ends_of.values(), "glide"), {"italic": True}
    yield engine.plan(*ends_of.values()), {"compare": True}
    yield engine.plan(start, ends, "glide", changes=True), {"color_by": "change"}
    yield engine.plan(cell, engine.layout(cell, "phylogram")), {"camera": "orbit"}
    yield engine.plan(*engine.example("lesson"), "paper"), {"guides": True}
    talk = engine.join_data(engine.plan_steps(tree, ["circular"]), PRIMATES.with_suffix(".csv"))
    yield talk, {"strips": "diet", "clades": "Human,Gibbon=Apes", "axis": "ago"}


def test_the_pages_vertices_are_where_blenders_camera_puts_them(browse):  # noqa: F811
    pytest.importorskip("bpy")
    from blender_polemorph.scene import Output, bake
    from blender_polemorph.scene.output.headless import empty_scene
    from tests.addon.viewing import in_picture

    for morph, look in cases():
        empty_scene(Output(), 24)
        picture = engine.present(morph, engine.Style(**look))
        obj, tab = bake(morph, picture.style), browse(picture)
        for frame in picture.frames[:: len(picture.frames) // 12].tolist():
            tab.show(frame)
            ours = tab.points() / (960, 540)
            theirs = 0.5 + in_picture(obj, frame)[: len(ours)] * (0.5, -0.5)
            assert np.abs(ours - theirs).max() < 0.01, (look, frame)
