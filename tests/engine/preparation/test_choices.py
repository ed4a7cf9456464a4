import json

import pytest

import engine
from engine import LayoutRequest
from tests.support import ROOT, polemorph

DATED, BARE, FLAT = "((A:1,B:2):1,C:3);", "((A,B),C);", "((A:0,B:0):0,C:0);"


@pytest.mark.parametrize(
    ("text", "method", "layouts"),
    [
        (DATED, "glide", ["phylogram", "circular"]),
        (BARE, "short", [None, None]),
        (FLAT, "short", [None, None]),
        (None, "dance", [None, "phylogram"]),
    ],
)
def test_what_suits_a_tree(write, text, method, layouts):
    tree = engine.read(write("t.nwk", text) if text else ROOT / "docs/examples/neuron.swc")
    choice = engine.choose([LayoutRequest(tree, "suited")] * 2, "suited", usual_method="short")
    assert (choice.method, choice.layouts) == (method, layouts)


def test_a_drawing_is_not_morphed_into_itself():
    start = engine.example("random", 12)[0]
    drawings = engine.choose([LayoutRequest(start, "suited")] * 2).drawings
    assert drawings[0] is start and drawings[1].positions is None


def test_bad_requests_are_refused():
    start = engine.example("random", 12)[0]
    for arguments in ([[]], [[start]], [[LayoutRequest(start)], "glid"]):
        with pytest.raises(engine.InputError):
            engine.choose(*arguments)


def test_a_layout_asked_of_one_tree_goes_for_all_that_differ(write):
    first, second = (engine.read(write(f"{n}.nwk", t)) for n, t in enumerate([DATED, "(A,(B,C));"]))
    choice = engine.choose([LayoutRequest(first), LayoutRequest(second, "hv")], changes=True)
    assert (choice.method, choice.layouts) == ("glide", ["hv", "hv"])


@pytest.mark.parametrize(
    ("file", "options", "same_as"),
    [
        ("primates.nwk", [], "--from phylogram --to circular --method glide"),
        ("primates.nwk", ["--to", "radial"], "--from phylogram --to radial --method glide"),
        ("primates.nwk", ["--to", "phylogram"], "--from circular --to phylogram --method glide"),
        ("primates.nwk", ["--from", "circular"], "--from circular --to phylogram --method glide"),
        (
            "primates.nwk",
            ["--to-order", "shuffled"],
            "--from phylogram --to circular --to-order shuffled --method mobile",
        ),
        ("neuron.swc", [], None),
    ],
)
def test_the_command_picks_as_the_dialog_does(tmp_path, file, options, same_as):
    path, suited, named = ROOT / "docs/examples" / file, tmp_path / "a.json", tmp_path / "b.json"
    assert not polemorph("plan", path, "--method", "suited", *options, "-o", suited).returncode
    if same_as:
        polemorph("plan", path, *same_as.split(), "-o", named)
    else:
        engine.plan(cell := engine.read(path), engine.layout(cell, "phylogram")).save(named)
    assert json.loads(suited.read_text()) == json.loads(named.read_text())
