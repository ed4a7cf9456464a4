"""What steps refuse, how they move, and what their picture shows."""

import json
import re
import xml.etree.ElementTree as ET

import numpy as np
import pytest

import engine
from tests.engine.talks.sequences import random_talk
from tests.support import ROOT

PRIMATES = ROOT / "docs/examples/primates.nwk"
APES = {"Orangutan", "Gorilla", "Human", "Chimpanzee", "Bonobo"}


def talk(*steps, file=PRIMATES, **options):
    return engine.plan_steps(engine.read(file, tree=0), steps, file=file, **options)


def names_at(morph, index):
    return set(filter(None, engine.MorphMesh(morph).drawings[index].tree.names))


def labels_at(picture, index):
    row = np.abs(picture.labels.frames - sum(picture.holds[index]) // 2).argmin()
    return {t: o for t, o in zip(picture.labels.texts, picture.label_opacity[row].tolist()) if o}


@pytest.mark.parametrize(
    ("steps", "words"),
    [
        (["zoom", "ladderise"], "Step 2 .*no step 'ladderise'. Did you mean 'ladderize'"),
        (["midpoint", "reroot Gibon"], "Step 2 .*no 'Gibon'.* Did you mean 'Gibbon'"),
        (["drop Human", "zoom Human,Gorilla"], "Step 2 .*Step 1 has taken 'Human' away"),
        (["reroot Human,Gorilla"], "In the way: 'Chimpanzee', 'Bonobo'\\."),
        (["reroot Lemur..Human"], "whole tree"),
        (["drop Lemur..Human"], "Nothing would be left"),
        (["collapse Human"], "is a tip"),
        (["expand Human"], "Nothing is collapsed"),
        (["zoom Human,"], "A name is missing"),
        (["wait soon"], "number of seconds"),
        (["wait nan"], "number of seconds"),
        (["circular now"], "Nothing may follow"),
        (["tree 7"], "no such file, nor such a tree"),
        (["__import__('os').getcwd()"], "There is no step"),
        ([], "0 steps"),
    ],
)
def test_a_bad_step_is_refused_before_any_planning(steps, words):
    tasks = []
    with pytest.raises(engine.InputError, match=words):
        talk(*steps, progress=lambda task, share: tasks.append(task))
    assert not tasks


def test_names_may_be_quoted(write):
    file = write("t.nwk", "((('a,b','it''s'),'x=y'),(C_d,('e..f',G)));")
    for text in ("'a,b',\"it's\"", "\u201ca,b\u201d , it's", "'a,b'..'it''s'"):
        assert names_at(talk(f"zoom {text}", file=file), 1) == {"a,b", "it's"}
    assert names_at(talk("drop e..f", "drop C d", "drop x=y", file=file), 3) == {"a,b", "it's", "G"}
    assert "A=B (3 tips)" in names_at(talk("collapse 'x=y','a,b' = A=B", file=file), 1)


def test_a_file_of_steps_names_the_line_of_a_fault(write):
    assert engine.read_steps(write("a.txt", "\ufeff# Hi\r\n\r\n say a # b \r\nZoom\r\n")) == [
        "say a # b",
        "Zoom",
    ]
    with pytest.raises(engine.InputError, match=r"b\.txt.*Step 2, on line 3.*'circular'"):
        engine.read_steps(write("b.txt", "zoom\n\ncircle\n"))
    with pytest.raises(engine.InputError, match="in UTF-8"):
        engine.read_steps(write("c.txt", "say Grüße".encode("cp1252")))


def test_a_stored_talk_without_actions_gets_them_from_its_steps(tmp_path):
    morph = engine.plan_steps(engine.read(PRIMATES), ["Say tree rings", "colour-by depth"])
    assert [stop.action for stop in morph.talk] == ["", "say", "color-by"]
    morph.save(path := tmp_path / "m.json")
    stored = json.loads(path.read_text())
    stops = json.loads(stored["talk"])
    for stop in stops:
        del stop["action"]
    path.write_text(json.dumps(stored | {"talk": json.dumps(stops)}))
    assert engine.load(path).talk == morph.talk


@pytest.mark.parametrize("seed", range(8))
def test_random_talks_are_proved_and_stored_whole(tmp_path, seed):
    start, steps, file = random_talk(seed, tmp_path)
    morph = engine.plan_steps(start, steps, file=file)
    morph.save(tmp_path / ("m.json" if seed % 2 else "m.npz"))
    loaded = engine.load(tmp_path / ("m.json" if seed % 2 else "m.npz"))
    assert engine.verify(loaded).crossing_free and loaded.talk == morph.talk
    assert [stop.step for stop in loaded.talk[1:]] == steps and len(loaded.stops) == 11
    for step, first, last in zip(steps, morph.stops, morph.stops[1:]):
        may_rise = step.split()[0] in ("ladderize", "rotate", "tree")
        assert may_rise or not morph.keyframes[first : last + 1, :, 2].any(), step
    for name, version in (("a", morph), ("b", loaded)):
        engine.write_picture(engine.present(version), tmp_path / f"{name}.sheet.svg")
    assert (tmp_path / "a.sheet.svg").read_text() == (tmp_path / "b.sheet.svg").read_text()


def test_a_change_of_order_turns_in_at_most_eight_waves(write):
    morph = talk("rotate Marmoset,Human")
    assert {name.kind for name in morph.step_names} >= {"wave"} and morph.face_on == (0,)
    text = "A"
    for level in range(24):  # a clade must turn at every level
        text = f"({text},t{level})" if level % 2 else f"(t{level},{text})"
    file = write("deep.nwk", text + ";")
    assert "over 8 waves" in talk("ladderize", file=file).notes[0]
    assert not talk("ladderize", file=file, method="mobile").notes


def test_a_triangle_stands_for_its_clade_until_it_is_expanded(tmp_path):
    morph = talk("collapse Human,Orangutan=Apes", "circular", "drop Bonobo", "expand Apes")
    for index, label in ((1, "Apes (5 tips)"), (2, "Apes (5 tips)"), (3, "Apes (4 tips)")):
        assert names_at(morph, index) == names_at(morph, 0) - APES | {label}
    assert names_at(morph, 4) == names_at(morph, 0) - {"Bonobo"}
    assert [change.left for change in morph.changes] == [(), (), ("Bonobo",), ()]
    (corners,) = morph.talk[1].triangles.values()
    apex, first, _, last = morph.at(morph.stops[1])[list(corners)]
    assert first[0] == last[0] == pytest.approx(apex[0] + 15 * morph.scales[morph.stops[1]])
    (file,) = engine.write_picture(engine.present(morph), tmp_path / "t.sheet.svg")
    fills = [len(tile.findall(".//*[@class='triangle']/*")) for tile in ET.parse(file).getroot()]
    assert fills[1:] == [0, 1, 1, 1, 0]


def test_a_zoom_fills_the_picture_and_names_its_tips_in_a_large_tree(write):
    parts = [f"t{n}:1" for n in range(1024)]
    while len(parts) > 1:
        parts = [f"({a},{b}):1" for a, b in zip(parts[::2], parts[1::2])]
    morph = talk("zoom t32,t63", "zoom", file=write("t.nwk", parts[0] + ";"))
    picture = engine.present(morph)
    assert set(labels_at(picture, 1)) == {f"t{n}" for n in range(32, 64)}
    view = np.linalg.inv(picture.camera.matrices[picture.holds[1][0]])
    _, y, z = (morph.drawing_at(morph.stops[1]).positions @ view[:3, :3].T + view[:3, 3]).T
    assert np.ptp(y / z) > 0.75 * 2 * picture.camera.half_view[1]
    assert picture.colors.fades[0].sizes[0] < 0.5 and names_at(morph, 2) == names_at(morph, 0)


def test_a_highlight_fades_in_and_holds_through_later_steps():
    picture = engine.present(talk("highlight Human,Orangutan", "reroot Tarsier", "highlight"))
    strong = [{t for t, o in labels_at(picture, stop).items() if o == 1} for stop in range(4)]
    assert strong[1] == strong[2] == APES and strong[0] == strong[3] > APES
    lemur = picture.mesh.copies[0][picture.mesh.morph.tree.index("Lemur")]
    before, after = picture.colors.fades[0].vertices[lemur], picture.colors.vertices[lemur]
    assert np.ptp(before) > 0.3 > np.ptp(after)
    assert picture.colors.fades[0].frames[lemur].tolist() == [
        picture.holds[0][1],
        picture.holds[1][0],
    ]


def test_captions_and_pauses():
    morph = talk("say Apes", "zoom Human,Gibbon", "wait 3", "circular", "say Bye", "zoom")
    captions = [morph.captions.get(stop, "") for stop in morph.stops]
    assert captions == ["", "Apes", "Apes", "Apes", "", "Bye", ""]
    for duration in (None, 8):
        first, last = engine.present(morph, engine.Style(duration=duration), fps=10).holds[3]
        assert last - first == 30


def test_another_tree_comes_from_the_file_or_from_beside_it(write):
    file = write("a.nwk", "((A,B),(C,D));\n(((A,B),C),E);\n")
    write("b c.nwk", "((A,B),F);")
    morph = talk("highlight A,B", "tree 1", "tree b c.nwk", file=file)
    assert [names_at(morph, stop) for stop in (2, 3)] == [set("ABCE"), set("ABF")]
    assert {morph.tree.names[vertex] for vertex in morph.talk[3].highlighted} == {"A", "B", ""}


def test_a_triangle_grows_no_sooner_than_its_branch():
    picture = engine.present(talk("collapse Macaque,Colobus", "zoom Human,Gorilla", "zoom"))
    mesh = picture.mesh
    ((_, _, middle, _),) = mesh.talk[3].triangles.values()
    (edge,) = np.flatnonzero((mesh.edges == mesh.copies[2][middle]).any(axis=1))
    fill, seen = picture.fills[-1], set()
    for frame in range(picture.holds[2][1], picture.holds[3][0] + 1):
        time = fill.times[frame - fill.timing.arrivals[0]]
        points = engine.Playback(fill.keyframes, np.array([0]), np.array([time])).at(0).T
        full = np.linalg.norm(fill.keyframes[-1, 2] - fill.keyframes[-1, 0])
        share = picture.edge_growth.at(frame)[edge]
        assert np.linalg.norm(points[2] - points[0]) / full == pytest.approx(share, abs=1e-4)
        seen.add(share)
    assert len(seen) > 2


def test_what_a_step_loses_gets_a_note(write):
    file = write("t.nwk", "((((A,B),C)Genus,(D,E)Pair)Family,F,G);")
    morph = talk("drop C,E", "highlight Genus", "zoom Genus", "reroot A", "drop A,B", file=file)
    assert "Genus" in names_at(morph, 1)
    for words in ("Step 1: .*'Pair'", "Step 4: .*'Genus', 'Family'", "Step 5: All is grey"):
        assert any(re.match(words, note) for note in morph.notes), words
    drawn = engine.Drawing(engine.Tree("abc", [(0, 1), (0, 2)], root=0), [(0, 0), (1, 1), (2, 0)])
    (note,) = engine.plan_steps(drawn, ["highlight b", "drop c"]).notes
    assert note == "Step 2: The file's coordinates give way to the layout tidy."


def test_a_clades_name_without_room_does_not_shrink_the_tips(write):
    def size(name):
        pairs = ",".join(f"((a{n}:1,b{n}:1){name}:0.1,(c{n}:1,d{n}:1):0.1):9" for n in range(8))
        file = write("t.nwk", f"({pairs});")
        picture = engine.present(talk("circular", file=file))
        return picture.labels.sizes[-1, picture.labels.texts.index("a0")]

    assert size("Some_clade") > 0.75 * size("")


def test_a_step_without_effect_gets_a_note():
    assert talk("ladderize", "ladderize").notes == (
        "Step 2: ladderize changes nothing that shows.",
    )


@pytest.mark.parametrize(("root", "words"), [("Gibbon", "The tip"), ("Lemur,Human", "already")])
def test_a_root_that_is_hardly_meant_points_to_the_step(root, words):
    tree = engine.read(PRIMATES)
    requests = [engine.LayoutRequest(tree, "phylogram", root=top) for top in (None, root)]
    (note,) = engine.choose(requests).drawings[1].notes
    assert words in note and "reroot" in note


def test_a_talk_keeps_its_colouring_and_what_its_triangles_hide(tmp_path):
    steps = ["colour-by Body mass", "highlight Human,Orangutan=#ff0000", "collapse Human,Bonobo"]
    morph = talk(*steps, "highlight Human,Gorilla", "color-by")
    assert [stop.color_by for stop in morph.talk] == ["", *["Body mass"] * 4, ""]
    colors = [stop.highlight_color for stop in morph.talk]
    assert colors == [None, None, (1, 0, 0), (1, 0, 0), None, None]
    assert [name.kind for name in morph.step_names[: morph.stops[1]]] == ["fade"]
    (key,) = morph.talk[3].triangles
    assert set(morph.talk[3].folded[key]) == {"Human", "Chimpanzee", "Bonobo"}
    morph.save(tmp_path / "m.npz")
    assert engine.load(tmp_path / "m.npz").talk == morph.talk and not morph.stop_labels


def test_a_highlight_in_no_colour_is_refused():
    with pytest.raises(engine.InputError, match=r"Step 1 .*'nice' is no colour"):
        talk("highlight Human,Gorilla=nice")


def test_steps_carry_colours_and_data_along():
    tree = engine.read(PRIMATES).tree
    colors = np.linspace(0, 1, 3 * len(tree)).reshape(-1, 3)
    facts = {"labels": tree.labels, "colors": colors, "kind": tree.kind, "root": tree.root}
    given = engine.Tree(tree.ids, tree.edges, attributes={"key": {k: k for k in tree.ids}}, **facts)
    morph = engine.plan_steps(engine.Drawing(given), ["reroot Tarsier", "drop Lemur", "circular"])
    for stop in morph.stops:
        shown = morph.drawing_at(stop).tree
        for name in APES:
            was, now = tree.index(name), shown.index(name)
            assert shown.attributes["key"][shown.ids[now]] == tree.ids[was]
            assert shown.colors[now].tolist() == colors[was].tolist()


def test_the_name_of_a_clade_that_a_new_root_cut_through_is_refused(write):
    tree = engine.read(write("t.nwk", "(((A:1,B:1)Inner:1,C:2)Outer:1,(D:1,E:1):2);"))
    with pytest.raises(engine.InputError, match="Step 1 has taken 'Outer' away"):
        engine.plan_steps(tree, ["reroot A", "zoom Outer"])
