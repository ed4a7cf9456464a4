"""Each stop has its own labels, colours and data, also after saving."""

import json

import numpy as np
import pytest

import engine
from engine.planners import planning

RED, BLUE = [1, 0, 0], [0, 0, 1]


def star(ids="rab", **facts):
    tree = engine.Tree(ids, [(0, tip) for tip in range(1, len(ids))], root=0, kind="keyed", **facts)
    return engine.layout(tree, "tidy")


def trees_of(morph):
    return [morph.drawing_at(stop).tree for stop in morph.stops]


def format_of(morph, tmp_path):
    morph.save(tmp_path / "m.json")
    return json.loads((tmp_path / "m.json").read_text())["format"]


@pytest.mark.parametrize("suffix", [".npz", ".json"])
@pytest.mark.parametrize("ids", ["rab", "rabc"])
def test_each_stop_shows_its_own(tmp_path, suffix, ids):
    start = star(labels=["R", "A", "B"], colors=[RED] * 3, attributes={"size": {"a": 1}})
    labels, colors = ["R", "Ant", "", "C"][: len(ids)], [RED, BLUE, [np.nan] * 3, RED][: len(ids)]
    end = star(ids, labels=labels, colors=colors, attributes={"size": {"a": 2}})
    morph = engine.plan(start, [end, start], "glide", changes=len(ids) > 3)
    assert format_of(morph, tmp_path) == 3 and not morph.notes
    morph.save(tmp_path / f"m{suffix}")
    for copy in (morph, engine.load(tmp_path / f"m{suffix}")):
        assert type(copy) is (engine.ChangingMorph if len(ids) > 3 else engine.Morph)
        for tree, given in zip(trees_of(copy), (start, end, start), strict=True):
            assert (tree.names, tree.attributes) == (given.tree.names, given.tree.attributes)
            assert np.array_equal(tree.colors, given.tree.colors, equal_nan=True)


def test_a_silent_drawing_keeps_what_was_said_before():
    start = star(labels="RAB", colors=[RED] * 3, attributes={"size": {"a": 1}, "age": {"b": 5}})
    morph = engine.plan(start, engine.layout(star(), "radial"))
    assert all(tree is morph.tree for tree in trees_of(morph))
    other = star(labels="RXB", colors=[BLUE] * 3, attributes={"size": {"a": 2}})
    last = trees_of(engine.plan(start, [other, engine.layout(star(), "radial")]))[-1]
    assert last.names == tuple("RXB") and last.colors.tolist() == [BLUE] * 3
    assert last.attributes == {"size": {"a": "2"}, "age": {"b": "5"}}


def test_other_data_alone_need_no_new_format(tmp_path):
    start, end, more = (
        star(ids, attributes={"size": {"a": n}}) for n, ids in enumerate(["rab", "rab", "rabc"])
    )
    morph = engine.plan(start, end)
    assert [tree.attributes["size"]["a"] for tree in trees_of(morph)] == ["0", "1"]
    assert format_of(morph, tmp_path) == 1
    assert format_of(engine.plan(start, more, changes=True), tmp_path) == 2


def test_a_support_stays_with_its_split(write):
    texts = "(A,B,(C,(D,E)70)90);", "(D,E,(C,(A,B)60)80);"
    morph = engine.plan(*(engine.read(write("t.nwk", text)) for text in texts))
    tree = trees_of(morph)[-1]
    supports = [tree.attributes["support"][tree.ids[tree.index(c)]] for c in ("C,D", "D,E")]
    assert supports == ["60", "80"]


def test_a_label_that_is_not_kept_is_caught(monkeypatch):
    monkeypatch.setattr(planning, "completed", lambda stop, before: before)
    with pytest.raises(engine.CertificationError, match="drawing 2"):
        engine.plan(star(labels="RAB"), star(labels="RAX"))


@pytest.mark.parametrize("suffix", [".npz", ".json"])
def test_a_morph_knows_that_a_tree_was_binary(tmp_path, suffix):
    binary = star(sides=[0, -1, 1])
    morphs = [
        engine.plan(star(), binary),
        engine.plan(star("rabc"), binary, changes=True),
        engine.plan_steps(binary, ["ladderize"]),
        engine.plan(star(), star()),
    ]
    for morph, expected in zip(morphs, (True, True, True, False)):
        morph.save(tmp_path / f"m{suffix}")
        assert morph.is_binary is engine.load(tmp_path / f"m{suffix}").is_binary is expected
