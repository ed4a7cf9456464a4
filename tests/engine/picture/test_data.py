"""Strips, clade bars, supports, axes and nodes, judged from what the camera sees."""

import random
import re
from itertools import combinations, product
from types import SimpleNamespace

import numpy as np
import pytest

import engine
from tests.engine.picture.viewing import label_corners, meet, on_screen, points_on
from tests.engine.planners.changes.phylogenies import newick, random_phylogeny
from tests.support import ROOT, tree_of

EXAMPLES = ROOT / "docs" / "examples"
SUPPORTED = "(((Ant:1,Bee:1)95:1,(Cat:1.5,Dog:0.5)60:1)88.67:1,(Eel:2,(Fox:1,Gnu:1)100:1)72:1);"
DIETS = {"diet": {"Ant": "sugar", "Bee": "sugar", "Cat": "meat", "Dog": "meat", "Gnu": "grass"}}


def primates(*steps, **style):
    morph = engine.plan_steps(engine.read(EXAMPLES / "primates.nwk"), steps)
    return engine.present(engine.join_data(morph, EXAMPLES / "primates.csv"), engine.Style(**style))


def rest(picture, stop):
    return sum(picture.holds[stop]) // 2


def shown(picture, frame):
    """The corners on screen of each text that shows, in the labels' order."""
    texts = np.array(picture.labels.texts)[picture.label_opacity[frame - 1] > 0]
    return list(zip(texts.tolist(), label_corners(picture, frame)))


def blocks(picture, frame):
    """The corners on screen and the colour of each quad of the margin."""
    found = []
    for fill in picture.fills:
        if fill.kind == "margin" and (fill.shown[0] or 0) <= frame <= (fill.shown[1] or np.inf):
            playback = engine.Playback(
                fill.keyframes, np.array([0]), fill.times_on(np.array([frame]))
            )
            corners = on_screen(picture, frame, playback.at(0).T)[fill.quads]
            is_open = np.linalg.norm(corners[:, 0] - corners[:, 1], axis=1) > 1e-6
            found += zip(corners[is_open], map(tuple, fill.colors[is_open]))
    return found


def tips_on(picture, stop):
    drawing = picture.mesh.drawings[stop]
    points = on_screen(picture, rest(picture, stop), drawing.points)
    return {n: p for n, p, s in zip(drawing.tree.names, points, drawing.paths.size) if n and s == 1}


def assert_nothing_overlaps(picture, stop):
    frame, drawing = rest(picture, stop), picture.mesh.drawings[stop]
    texts, quads = label_corners(picture, frame), [q for q, _ in blocks(picture, frame)]
    edges = on_screen(picture, frame, drawing.points)[drawing.tree.edges]
    pairs = (*combinations(texts, 2), *product(texts, [*edges, *quads]), *product(quads, edges))
    assert not any(meet(*pair) for pair in pairs)
    assert np.abs(np.vstack([*texts, *quads])).max() < 1


def test_the_traits_files_make_a_figure_that_reroots_and_rolls_up(shared):
    folder = shared / "traits"
    morph = engine.plan_steps(
        engine.read(folder / "tree_boots.nwk"), ["reroot Bovidae", "circular"]
    )
    morph = engine.join_data(morph, folder / "tip_data.csv", folder / "inode_data.csv")
    clades = ("Cervidae", "Bovidae", "Carnivora=Hunters")
    style = engine.Style(
        label_by="vernacularName", strips=("trophic_habit",), clades=clades, support=0
    )
    picture = engine.present(morph, style)
    for stop in range(3):
        assert_nothing_overlaps(picture, stop)
        texts = {text for text, _ in shown(picture, rest(picture, stop))}
        assert {"Reindeer", "Meerkat", "Cervids", "Bovids", "Hunters", "96", "98", "99"} <= texts
    (note,) = picture.notes  # in the circle, a clade's name has no room
    assert note.startswith("Left out 1 of 8 names")


@pytest.mark.parametrize("layout", ["circular", "cladogram", "radial"])
def test_each_block_has_the_colour_of_the_tip_that_it_stands_beside(layout):
    picture = primates("reroot Tarsier", layout, strips=("diet",))
    legend = {tuple(color): text for text, color in picture.colors.legends[0].entries}
    rows = (line.split(",") for line in (EXAMPLES / "primates.csv").read_text().splitlines())
    diets = {row[0]: row[2] for row in rows}
    for stop in range(3):
        frame = rest(picture, stop)
        coloured = [(q.mean(axis=0), legend[c]) for q, c in blocks(picture, frame) if c in legend]
        texts = shown(picture, frame)
        assert len(texts) == 14
        for name, corners in texts:
            tip = tips_on(picture, stop)[name]
            way = np.linspace(tip, corners.mean(axis=0), 200)
            nearest = min(coloured, key=lambda block: np.linalg.norm(way - block[0], axis=1).min())
            assert nearest[1] == diets[name]
        assert_nothing_overlaps(picture, stop)


def test_blocks_keep_to_their_tips_in_motion():
    picture = primates("ladderize", strips=("diet",))
    for frame in picture.frames[::3].tolist():
        tips = on_screen(picture, frame, points_on(picture, frame))[:, 1]
        for corners, _ in blocks(picture, frame):
            assert abs(tips - corners[:, 1].mean()).min() < 0.02


def test_a_bar_spans_its_clade_and_parts_with_it():
    picture = primates("reroot Gorilla", clades=("Human,Gibbon=Apes", "Human,Bonobo=Nearest"))
    tips, spans = tips_on(picture, 0), {}
    for corners, _ in blocks(picture, rest(picture, 0)):
        spans.setdefault(round(corners[:, 0].min(), 3), []).extend(corners[:, 1])
    inner, outer = (
        {name for name, (_, y) in tips.items() if min(ys) < y < max(ys)}
        for _, ys in sorted(spans.items())
    )
    assert inner == {"Human", "Chimpanzee", "Bonobo"}
    assert outer == inner | {"Gorilla", "Orangutan", "Gibbon"}
    assert [text for text, _ in shown(picture, rest(picture, 1))].count("Apes") >= 2
    assert_nothing_overlaps(picture, 1)


def test_a_triangle_has_a_block_if_its_tips_agree():
    steps = ("collapse Chimpanzee,Bonobo", "collapse Lemur,Aye-aye")
    picture = primates(*steps, strips=("diet",), clades=("Human,Gibbon=Apes",))
    colors = {tuple(color) for _, color in picture.colors.legends[0].entries}
    counts = [sum(c in colors for _, c in blocks(picture, rest(picture, n))) for n in range(3)]
    assert counts == [14, 13, 11]
    assert [text for text, _ in shown(picture, rest(picture, 2))].count("Apes") == 1


@pytest.mark.parametrize("seed", range(4))
def test_nothing_overlaps_at_the_stops_of_a_random_tree(write, seed):
    chance = random.Random(seed)
    tips = chance.choice([5, 12, 25, 40])
    text = re.sub(
        r"\)", lambda _: f"){chance.randint(40, 100)}", newick(random_phylogeny(tips, chance))
    )
    start = engine.read(write("t.nwk", text))
    names = [name for name in start.tree.names if name]
    table = {column: {n: chance.choice("abc") for n in names} for column in ("one", "two")}
    clades = [",".join(chance.sample(names, 2)) + f"=Clade {n}" for n in range(3)]
    morph = engine.plan_steps(engine.join_data(start, table), [f"reroot {names[1]}", "circular"])
    picture = engine.present(morph, engine.Style(strips=list(table), clades=clades, support=70))
    for stop in range(3):
        assert_nothing_overlaps(picture, stop)


@pytest.mark.parametrize(
    ("least", "written"), [(0, ["100", "60", "72", "88.6", "95"]), (88, ["100", "88.6", "95"])]
)
def test_supports_stand_at_their_branches(write, least, written):
    morph = engine.plan_steps(engine.read(write("t.nwk", SUPPORTED)), ["circular"])
    picture = engine.present(morph, engine.Style(support=least))
    for stop, drawing in enumerate(picture.mesh.drawings):
        texts = dict(pair for pair in shown(picture, rest(picture, stop)) if pair[0][0].isdigit())
        assert sorted(texts) == written
        forks = np.flatnonzero(drawing.tree.degrees == 3)
        points = on_screen(picture, rest(picture, stop), drawing.points[forks])
        nearest = forks[np.linalg.norm(points - texts["95"].mean(axis=0), axis=1).argmin()]
        assert nearest == drawing.tree.index("Ant,Bee")


def test_a_threshold_in_percent_suits_posteriors_and_missing_supports_are_noted(write):
    morph = engine.plan(engine.read(write("t.nwk", "((A,B)0.999,((C,D)0.5,E)0.7);")))
    picture = engine.present(morph, engine.Style(support=70))
    assert set(picture.labels.texts) - set("ABCDE") == {"0.99", "0.7"}
    assert "counts as 0.7" in picture.notes[0]
    assert "no support values" in primates("circular", support=0).notes[0]


def test_a_pair_of_thresholds_goes_by_both_supports(write):
    morph = engine.plan(engine.read(write("t.nwk", "((A,B)70/99,((C,D)85/96,E)90/80);")))
    for least, written in (("80/95", {"85/96"}), (95, {"70/99", "85/96"})):
        texts = engine.present(morph, engine.Style(support=least)).labels.texts
        assert set(texts) - set("ABCDE") == written


def test_a_triangle_of_mixed_tips_gives_its_ancestor_no_colour():
    picture = primates("collapse Human,Bonobo", color_by="diet")
    drawing = picture.mesh.drawings[1]
    fork = drawing.paths.parent[drawing.tree.index("Gorilla")]
    while drawing.tree.bends[fork]:
        fork = drawing.paths.parent[fork]
    assert np.ptp(picture.colors.vertices[picture.mesh.copies[0][drawing.vertices[fork]]]) < 0.15


def test_an_axis_keeps_its_length_while_it_goes():
    bar = primates("circular", axis="ago").scale_bars[0]
    there, gone = bar.keyframes(bar.ruler.rectangles.reshape(-1, 3))
    assert np.allclose(there[:, 0], gone[:, 0], atol=1e-5) and np.ptp(gone[:, 1]) < 1e-5


def ticks(picture, number=0):
    """Each number of a level axis, with the x of its tick."""
    ruler = picture.scale_bars[number].ruler
    return dict(zip(ruler.texts, ruler.rectangles[1:].mean(axis=1)[:, 0]))


def x_of(picture, name, stop=0):
    drawing = picture.mesh.drawings[stop]
    return drawing.points[drawing.tree.index(name), 0]


def test_an_axis_counts_back_from_the_present_also_in_a_zoom():
    picture = primates("zoom Human,Gibbon", axis="auto")
    assert ticks(picture)["0"] == pytest.approx(x_of(picture, "Human"), abs=0.01)
    for stop in (0, 1):
        assert ticks(picture, stop)["20"] == pytest.approx(
            x_of(picture, "Human,Gibbon", stop), abs=0.01
        )


@pytest.mark.parametrize("unit", [1, 365.25])
def test_an_axis_takes_its_years_from_the_tips(write, unit):
    a, b, c = (length * unit for length in (2, 5, 9))
    text = f"(('a|2012-01-01':{a},'b|2015-01-01':{b}):{b},'c|2014-01-01':{c});"
    morph = engine.plan_steps(engine.read(write("t.nwk", text)), ["drop b|2015-01-01"])
    picture = engine.present(morph, engine.Style(axis="auto"))
    for stop in (0, 1):
        assert ticks(picture, stop)["2012"] == pytest.approx(
            x_of(picture, "a|2012-01-01", stop), abs=0.02
        )
    assert "tips' names" in picture.notes[0]


def test_dates_that_do_not_fit_the_lengths_give_no_years(write):
    text = "((a_2012:0.002,b_2015:0.001):0.004,c_2001:0.003);"
    morph = engine.plan_steps(engine.read(write("t.nwk", text)), ["circular"])
    picture = engine.present(morph, engine.Style(axis="auto"))
    assert "do not fit" in picture.notes[0] and "0.004" in ticks(picture)


def test_in_a_series_the_present_stands_still_on_screen(write):
    text = "((A:1,B:1):2,(C:2,D:2):1);((A:3,C:3):4,(B:2,D:2):5);((A:1,'A long name':1):1,D:2);"
    first, *others = engine.read_trees(write("t.nwk", text))
    morph = engine.plan(first, others, "glide", changes=True, same_present=True)
    picture = engine.present(morph, engine.Style(axis="ago"))
    assert len(picture.scale_bars) == 1
    assert np.ptp([tips_on(picture, stop)["A"][0] for stop in range(3)]) < 1e-3
    assert ticks(picture)["2"] == pytest.approx(x_of(picture, "B,D", 1), abs=0.01)


@pytest.mark.parametrize(
    ("values", "entries"),
    [
        ([0.137, 0.52, 0.9871], ["0.0", "0.2", "0.4", "0.6", "0.8", "1.0"]),
        ([f"2020-0{n}-17" for n in range(1, 8)], [f"{m} 2020" for m in ("Feb", "Mar", "Apr")]),
        ([10, 9, 100], ["9", "10", "100"]),
    ],
)
def test_legends_have_round_numbers_and_real_dates(write, values, entries):
    tree = engine.read(write("t.nwk", SUPPORTED))
    names = [name for name in tree.tree.names if name]
    morph = engine.plan(engine.join_data(tree, {"x": dict(zip(names, values))}))
    (legend,) = engine.present(morph, engine.Style(color_by="x")).colors.legends
    assert [text for text, _ in legend.entries][: len(entries)] == entries


def test_the_step_color_by_brings_its_legend_and_fades():
    picture = primates("color-by home", "color-by")
    (title,) = (caption for caption in picture.captions if caption.text == "home:")
    assert (
        picture.holds[0][1] < title.first < picture.holds[1][0] < title.last < picture.holds[2][0]
    )
    lemur = picture.mesh.copies[0][picture.mesh.morph.tree.index("Lemur")]
    color = dict(picture.colors.legends[0].entries)["Madagascar"]
    assert (picture.colors.vertices[lemur] == color).all()
    assert (picture.colors.fades[0].vertices[lemur] != color).any()


def test_highlights_take_colours_and_the_smaller_wins(write):
    morph = engine.plan(engine.read(write("t.nwk", SUPPORTED)))
    colors = engine.present(
        morph, engine.Style(highlight=("Ant,Bee=#ff0000", "Ant,Dog=blue"))
    ).colors
    of = dict(zip(morph.tree.names, colors.vertices.tolist()))
    assert of["Ant"] == [1, 0, 0] and of["Cat"] == [0, 0, 1] and np.ptp(of["Eel"]) < 0.15


@pytest.mark.parametrize(
    ("style", "words"),
    [
        ({"strips": ("colour",)}, "for a strip. Choose: .*diet"),
        ({"label_by": "nick"}, "to label by"),
        ({"clades": ("Ant,Yak=Text",)}, "Yak"),
        ({"highlight": "Ant=blurple"}, "no colour"),
        ({"axis": "soon"}, "2020-03-15"),
    ],
)
def test_what_the_tree_lacks_is_refused_and_its_option_named(write, style, words):
    morph = engine.plan(engine.join_data(engine.read(write("t.nwk", SUPPORTED)), DIETS))
    with pytest.raises(engine.InputError, match=words) as refusal:
        engine.present(morph, engine.Style(**style))
    assert refusal.value.options == tuple(style)


def node(key, color=None, left=None, right=None, **more):
    return SimpleNamespace(key=key, color=color, left=left, right=right, **more)


def test_a_binary_tree_has_its_keys_in_discs_whose_colours_fade():
    first, second = (
        engine.from_object(node(2, "black", node(1, color), node(3, "red")))
        for color in ("red", "black")
    )
    picture = engine.present(engine.plan(first, second, "glide", changes=True))
    labels, one = picture.labels, picture.labels.texts.index("1")
    assert (labels.plates.halves.real == labels.plates.halves.imag).all()
    assert (
        abs(labels.halves) < labels.plates.halves.real
    ).all() and picture.label_opacity.min() == 1
    assert np.abs(labels.poses[..., :2]).max() <= 0.11 * labels.sizes.max()
    reds = labels.plates.fills[:, one, 0]
    assert (reds[0], reds[-1]) == (1, 0) and -0.2 < np.diff(reds).min() < 0 == np.diff(reds).max()
    assert engine.present(picture.mesh, engine.Style(nodes="beads")).labels.plates is None


def test_a_label_that_changes_fades_on_a_disc_that_stays():
    states = [node(key, None, node("x", id="low"), id="top") for key in ("one", "two", "six")]
    first, *others = map(engine.from_object, states)
    picture = engine.present(engine.plan(first, others, "glide", changes=True))
    columns = [picture.labels.texts.index(key) for key in ("one", "two", "six")]
    opacity = picture.label_opacity[:, columns]
    assert (opacity.sum(axis=1) == 1).all()
    assert [opacity[rest(picture, stop) - 1].argmax() for stop in range(3)] == [0, 1, 2]
    plates, last = picture.labels.plates, np.flatnonzero(opacity[:, 0])[-1]
    assert np.abs(plates.inks - plates.fills)[last, columns[0]].max() < 0.2


def test_b_trees_and_tries_come_from_objects_with_children():
    leaves = [SimpleNamespace(keys=k, children=[], id=len(k)) for k in ([5, 10], [30])]
    b_tree = engine.from_object(SimpleNamespace(keys=[20], children=leaves, id=0))
    assert b_tree.tree.names == ("20", "5 | 10", "30")
    ends = {letter: SimpleNamespace(children={}) for letter in "an"}
    trie = engine.from_object(SimpleNamespace(children={"t": SimpleNamespace(children=ends)}))
    assert trie.tree.names[1:] == ("t", "a", "n")
    rows = np.unique(engine.layout(trie).positions[:, 1])
    assert np.ptp(np.diff(rows)) < 1e-6


def test_a_colour_that_is_none_is_noted():
    drawing = engine.from_object(node(2, "rde", node(1, (1, 0, 0))))
    assert "'rde'" in drawing.notes[0] and drawing.tree.colors[1].tolist() == [1, 0, 0]


def test_boxes_keep_clear_of_each_other_and_too_many_are_noted():
    tree = engine.from_object({"Root of it": {f"Child {n}": {"x" * n: {}} for n in range(1, 7)}})
    picture = engine.present(engine.plan(tree), engine.Style(nodes="boxes"))
    for stop, drawing in enumerate(picture.mesh.drawings):
        row = rest(picture, stop) - 1
        halves = picture.labels.plates.halves * picture.labels.sizes[row]
        centres = drawing.points[picture.labels.anchors[row]] @ (1, 1j, 0)
        for (a, here), (b, there) in combinations(zip(halves, centres), 2):
            assert (
                abs((here - there).real) > (a + b).real or abs((here - there).imag) > (a + b).imag
            )
    large = engine.plan(engine.Drawing(tree_of([0] * 400, labels=[f"n{n}" for n in range(401)])))
    assert "over 300" in engine.present(large, engine.Style(nodes="discs")).notes[0]
