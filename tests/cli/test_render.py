import importlib.util
import re

import numpy as np
import pytest
from PIL import Image

import engine
from tests.support import ROOT, blender_binary, blender_environment, polemorph, run

SMALL = ("--size", "160x90", "--duration", "1")
needs_wheel = pytest.mark.skipif(not importlib.util.find_spec("bpy"), reason="no bpy wheel")


@pytest.fixture(params=[pytest.param("wheel", marks=needs_wheel), "binary"])
def render(request):
    if request.param == "wheel":
        return lambda *arguments: polemorph("render", *arguments)
    if not blender_binary():
        pytest.skip("no blender binary")
    command = (blender_binary(), "--background", "--python", ROOT / "scripts" / "render.py", "--")
    return lambda *arguments: run(*command, *arguments, env=blender_environment())


@pytest.fixture
def tree(write):
    return write("t.nwk", "((A,B),(C,D,E));")


def test_a_video_with_progress(render, tree, tmp_path):
    result = render(tree, "-o", tmp_path / "a #{b}.mp4", "--size", "161x91", "--frames", "1-5")
    assert result.returncode == 0 and "Rendering: 0%" in result.stderr
    video = (tmp_path / "a #{b}.mp4").read_bytes()
    samples = video.index(b"stsz") + 12
    assert b"avc1" in video and int.from_bytes(video[samples : samples + 4], "big") == 5
    assert len(list(tmp_path.iterdir())) == 2


def test_frames_of_a_morph_file_show_a_moving_tree(render, tmp_path):
    engine.plan(*engine.example(vertices=12)).save(tmp_path / "m.npz")
    result = render(tmp_path / "m.npz", "-o", tmp_path / "f.png", *SMALL, "--frames", "9-10")
    assert result.returncode == 0
    first, second = (np.array(Image.open(tmp_path / f"f_00{n}.png")) for n in ("09", "10"))
    assert first.shape[:2] == (90, 160) and np.ptp(first[..., 0]) > 100 and (first != second).any()


def test_the_exit_status_tells_the_truth(render, tree, write, tmp_path):
    start, end = engine.example()
    engine.Morph(start.tree, [start.positions, end.positions]).save(tmp_path / "tween.npz")
    cases = [
        (1, tmp_path / "tween.npz", "-o", tmp_path / "o.blend"),
        (2, write("bad.nwk", "((A,B);"), "-o", tmp_path / "o.blend"),
        (2, tree, "-o", tmp_path / "o.doc"),
        (2, tree, "-o", tmp_path / "o.png", "--frames", "9000"),
        (2, tree),
    ]
    for status, *arguments in cases:
        result = render(*arguments)
        assert result.returncode == status and "Traceback" not in result.stderr
    assert len(list(tmp_path.iterdir())) == 3


def test_the_message_has_the_real_names_of_frames(render, tree, tmp_path):
    for frames, names in (("1-1", "x_0001.png"), ("2-3", "x_0002.png to x_0003.png")):
        result = render(tree, "-o", tmp_path / "x.png", *SMALL, "--frames", frames)
        assert f"Wrote {tmp_path / names}" in result.stdout


@needs_wheel
def test_each_highlight_counts(tree, tmp_path):
    def colored(*names):
        options = [word for name in names for word in ("--highlight", name)]
        frame = ("--frames", "1-1", "--labels", "0", "--radius", "0.2")
        polemorph("render", tree, "-o", tmp_path / "x.png", *SMALL, *frame, *options)
        return np.array(Image.open(tmp_path / "x_0001.png"), int)

    both = colored("B", "D")
    assert all((np.abs(both - colored(name)).max(axis=2) > 40).sum() > 10 for name in "BD")


def test_the_extra_for_blender_brings_what_a_gif_needs():
    assert re.search(r'^bpy = .*"pillow"', (ROOT / "pyproject.toml").read_text(), re.MULTILINE)


@pytest.mark.skipif(not blender_binary(), reason="no blender binary")
def test_a_farm_renders_the_blend_file_with_scripts_disabled(tree, tmp_path):
    blender, environment = (blender_binary(), "--background"), blender_environment()
    script = ("--python", ROOT / "scripts" / "render.py", "--")
    run(*blender, *script, tree, *SMALL, "-o", tmp_path / "m.blend", env=environment, check=True)
    farm = ("--disable-autoexec", tmp_path / "m.blend", "--render-frame", "1,12")
    run(*blender, "--factory-startup", *farm, env=environment, check=True)
    first, middle = (
        np.array(Image.open(file), int) for file in sorted((tmp_path / "frames").iterdir())
    )
    assert np.ptp(first[..., 0]) > 100 and np.abs(first - middle).max() > 100


@needs_wheel
def test_options_that_can_have_no_effect_get_a_note(tmp_path):
    engine.plan(*engine.example(vertices=5)).save(tmp_path / "m.npz")
    options = (
        "--repair",
        "--room",
        "0",
        "--from-order",
        "mirrored",
        "--forest",
        "join",
        "--guides",
    )
    result = polemorph("render", tmp_path / "m.npz", *options, "-o", tmp_path / "m.glb")
    assert result.returncode == 0
    for words in ("--repair, --room, --from-order had", "--forest had", "--guides had no effect"):
        assert words in result.stderr
