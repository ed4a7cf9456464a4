"""What can be read, judged from the SVG by the benchmark's code."""

import io
import re
import warnings

import numpy as np
import pytest

import engine

pytest.importorskip("resource")  # which the benchmark needs

from scripts.measurements import legibility, named_trees, reading

# With the rows of the fuller end, and the most detour.
CASES = [
    (legibility.roll_up, 25, np.inf),
    (legibility.rerooting, 40, np.inf),
    (legibility.mobile, 40, np.inf),
    (legibility.zoom, 200, 0.1),
    (legibility.regrafts, 40, 0.2),
    (legibility.gene_trees, 37, 0.2),
    (legibility.many_tips, 76, np.inf),
    (legibility.arrivals, 48, 0.1),
    (legibility.reorganisation, 1080 * 0.7 / 14, 0.2),
    (legibility.folder, 50, 0.1),
]
SIZES = [(1920, 1080), (1080, 1920), (1000, 1000)]


def read(text):
    return engine.read(io.StringIO(text))


def still(tmp_path, drawing, **options):
    """The names in a drawing's figure, its SVG, and the notes on it."""
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always")
        drawing.save(tmp_path / "still.svg", **{"size": SIZES[0], **options})
    texts = [str(note.message) for note in notes]
    return reading.names_in(tmp_path / "still.svg"), (tmp_path / "still.svg").read_text(), texts


@pytest.mark.parametrize(
    ("make", "rows", "detour"), CASES, ids=lambda c: getattr(c, "__name__", "")
)
def test_each_kind_of_case_meets_the_aims(make, rows, detour):
    figures = legibility.measured(make(7), fps=8)
    assert figures.named == 1 and figures.least >= min(20, 0.7 * 1080 / rows)
    assert figures.kept >= 0.7 and figures.moving >= 0.85 and figures.detour <= detour


@pytest.mark.parametrize("make", [case[0] for case in CASES[:5]])
def test_the_camera_does_not_back_away_and_the_tree_stays_in_the_frame(make):
    case = make(8)
    picture = engine.present(legibility.planned(case, 16 / 9), case.style, fps=8)
    camera, morph = picture.camera, picture.mesh.morph
    heights = camera.matrices[:, 2, 3]
    assert heights.max() <= 1.02 * heights[[0, -1]].max()
    shared = np.intersect1d(*(drawing.vertices for drawing in picture.mesh.drawings))
    for matrix, time in zip(camera.matrices, picture.times):
        seen = morph.at(time)[shared] - matrix[:3, 3]
        assert (np.abs(seen[:, :2] / seen[:, 2:]) < camera.half_view).all()


@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize("name", ["phylogram", "cladogram"])
def test_rows_fill_the_frame_with_level_names_of_one_size(tmp_path, size, name):
    tree = read(named_trees.newick(named_trees.samples(36, 0))).tree
    names, svg, notes = still(tmp_path, engine.layout(tree, name), size=size)
    assert set(names) == set(filter(None, tree.names)) and not notes
    assert len({(name.size, name.turn) for name in names.values()}) == 1
    assert min(name.size for name in names.values()) >= min(20, 0.7 * size[1] / 36)
    rows = [name.place.imag for name in names.values()]
    ends = [name.place.real + 0.5 * name.size * len(text) for text, name in names.items()]
    root = min(map(float, re.findall(r"M([\d.]+) ", svg)))
    assert np.ptp(rows) > 0.8 * size[1] and 0.8 * size[0] < max(ends) - root < size[0]


def test_overlong_names_are_shortened_in_the_middle_and_stay_distinct(tmp_path):
    words = "Severe acute respiratory syndrome coronavirus 2 isolate {} from a nasal swab, complete"
    long_names = [words.format(place) + " genome, assembled twice" for place in ("Oslo", "Rome")]
    drawing = read(f"('{long_names[0]}':1,('{long_names[1]}':1,Bat:2):1);")
    names, _, (note,) = still(tmp_path, drawing)
    assert len(names) == 3 and note.startswith("Shortened 2 long names in the middle")
    for head, tail in (name.split("\u2026") for name in names if name != "Bat"):
        assert any(name.startswith(head) and name.endswith(tail) for name in long_names)


@pytest.mark.parametrize("name", ["phylogram", "circular", "radial"])
@pytest.mark.parametrize(("asked", "shown"), [(10, 10), (90, 90), (400, 120)])
def test_as_many_names_show_as_are_asked_for(tmp_path, name, asked, shown):
    drawing = engine.layout(read(named_trees.newick(named_trees.species(120, 0))), name)
    _, svg, notes = still(tmp_path, drawing, labels=asked)
    picture = engine.present(engine.plan(drawing, drawing, "glide"), engine.Style(labels=asked))
    assert len(picture.labels.texts) == shown <= svg.count("<text")
    missing = [f"Left out {120 - shown} of 120 names"] if shown < 120 else []
    assert [note.partition(",")[0] for note in notes] == missing


def test_a_morph_for_a_wider_frame_gets_a_note():
    tree = read(named_trees.newick(named_trees.species(30, 0)))
    for canvas, count in ((None, 1), (engine.Canvas(9 / 16), 0)):
        morph = engine.plan(tree, "cladogram", "suited", canvas=canvas)
        notes = engine.present(morph, aspect=9 / 16, fps=2).notes
        assert sum("wider frame" in note for note in notes) == count


def test_a_layout_leaves_room_for_the_labels_that_replace_its_names():
    drawing = read("((a:1,b:1):1,(c:1,(d:1,(e:1,f:1):1):1):1);")
    long_texts = {name: name * 40 for name in "abcdef"}
    joined, style = engine.join_data(drawing, {"title": long_texts}), engine.Style(label_by="title")
    canvas = style.canvas(16 / 9, [joined])
    shapes = [
        np.ptp(engine.layout(drawing, "cladogram", canvas=c).positions, 0) for c in (None, canvas)
    ]
    assert canvas.texts == long_texts and shapes[1][1] > 1.3 * shapes[0][1]


@pytest.mark.parametrize("axis", ["auto", "ago", "2022-01-01"])
@pytest.mark.parametrize("is_a_talk", [False, True])
def test_the_axis_and_the_dates_stay_where_tips_only_come_or_go(axis, is_a_talk):
    case = legibility.arrivals(0)
    if is_a_talk:
        early, late = (set(read(text).tree.names) for text in case.texts)
        case = case._replace(texts=case.texts[1:], steps=(f"drop {','.join(late - early)}",))
    picture = engine.present(legibility.planned(case, 16 / 9), engine.Style(axis=axis), fps=4)
    before, after = (dict(zip(d.tree.names, d.points[:, 0])) for d in picture.mesh.drawings)
    assert (
        max(abs(before[name] - after[name]) for name in before.keys() & after.keys() if name) < 0.15
    )
    (ruler,) = picture.scale_bars
    assert ruler.shown == (None, None) and np.ptp(picture.camera.matrices, axis=0).max() < 1e-6
    assert ruler.ruler.rectangles[0, :, 0].max() >= max(*before.values(), *after.values())
