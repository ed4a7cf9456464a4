"""What the page and the SVG show, in real Chromium."""

import json
import sys
import xml.etree.ElementTree as ET

import numpy as np
import pytest

import engine
from tests import error_bars
from tests.browser import NASTY
from tests.support import ROOT, tree_of

SVG = "{http://www.w3.org/2000/svg}"


def series(name, **style):
    start, *ends = engine.example_sequence(name)
    morph = engine.plan(start, ends, "glide", changes=True, fit=False)
    return engine.present(morph, engine.Style(**style))


def with_data():
    file = ROOT / "docs/examples/primates.nwk"
    talk = engine.plan_steps(engine.read(file), ["color-by home", "circular"])
    style = engine.Style(strips="diet", clades="Human,Gibbon=Apes", axis="ago")
    return engine.present(engine.join_data(talk, file.with_suffix(".csv")), style)


PICTURES = {
    "data": with_data,
    "regraft": lambda: series("regraft", color_by="change"),
    "search": lambda: series("search"),
    "tween": lambda: engine.present(engine.plan(*engine.example()), engine.Style(compare=True)),
    "lesson": lambda: engine.present(
        engine.plan(*engine.example("lesson"), "paper"), engine.Style(guides=True, theme="light")
    ),
}


def figure(picture, frame, folder, **options):
    return engine.write_picture(picture, folder / "f.svg", frames=(frame, frame), **options)[0]


def texts_in(file):
    return [element.text for element in ET.parse(file).iter(f"{SVG}text")]


def grown(marks):
    """By two pixels all round."""
    return np.any([np.roll(marks, (x, y), (0, 1)) for x in range(-2, 3) for y in range(-2, 3)], 0)


@pytest.mark.parametrize("name", PICTURES)
def test_the_page_and_the_figure_show_the_same(browse, tmp_path, name):
    picture = PICTURES[name]()
    tab = browse(picture)
    for frame in picture.frames[:: len(picture.frames) // 5].tolist():
        tab.show(frame)
        both = tab.pixels(), browse(figure(picture, frame, tmp_path), None).pixels()
        contrasts = [np.abs(own[:540] - 255 * picture.theme.ground).max(axis=2) for own in both]
        for ours, theirs in (contrasts, contrasts[::-1]):
            assert ((ours > 40) & ~grown(theirs > 10)).sum() < 0.02 * (ours > 40).sum()


@pytest.mark.parametrize("kind", ["page", "figure"])
@pytest.mark.parametrize("height", [0.1, -0.1])
def test_the_edge_in_front_cuts_a_gap_into_the_one_behind(browse, tmp_path, kind, height):
    red, blue = (1, 0, 0), (0, 0, 1)
    tree = tree_of([0, 1, 2], colors=[red, red, red, blue], root=0)
    points = [(-5, 0, 0), (5, 0, 0), (0, 3, height), (0, -3, height)]
    style = engine.Style(color_by="file", radius=0.1, ground=False)
    picture = engine.present(engine.Morph(tree, [points]), style)
    tab = browse(picture)
    x, y = np.round(tab.points()[[2, 0], [0, 1]]).astype(int)
    pixels = (tab if kind == "page" else browse(figure(picture, 1, tmp_path), None)).pixels()
    across, down = pixels[y, x - 40 : x + 40], pixels[y - 40 : y + 40, x]
    front, back = (down, across) if height > 0 else (across, down)
    assert (front == 255 * np.array(blue if height > 0 else red)).all()
    is_ground = (back == np.round(255 * picture.theme.ground)).all(axis=1)
    assert is_ground[:40].sum() >= 3 and is_ground[40:].sum() >= 3 and not is_ground[[0, -1]].any()


def test_hovering_shows_the_name_and_data_of_a_vertex_without_a_label(browse, write):
    table = "id,parent,length,Diet\nroot,,,\nAnt,root,1.5,leaves\nBee,root,2,nectar\n"
    tree = engine.read(write("t.csv", table))
    morph = engine.plan(engine.layout(tree, "phylogram"), engine.layout(tree, "circular"), "glide")
    tab = browse(engine.present(morph, engine.Style(labels=0)))
    tab.page.mouse.move(*tab.points()[morph.tree.index("Ant")] + 5)
    tab.settle()
    assert tab.page.inner_text("#tip").split("\n") == ["Ant", "branch length: 1.5", "diet: leaves"]
    tab.page.mouse.move(2, 2)
    tab.page.wait_for_selector("#tip", state="hidden")


@pytest.mark.parametrize(
    "second", ["((A:5,B:6)55:3,(C:1,D:1)60:7);", "((A:5,C:6)55:3,(B:1,D:1):7);"]
)
def test_hovering_tells_the_data_of_the_tree_that_is_shown(browse, write, tmp_path, second):
    texts = "((A:1,B:2)90:1,(C:3,D:4)80:2);", second
    trees = [engine.read(write(f"{number}.nwk", text)) for number, text in enumerate(texts)]
    drawings = [engine.layout(tree, "phylogram") for tree in trees]
    engine.plan(*drawings, "glide", changes=True).save(tmp_path / "m.npz")
    tab, seen = browse(engine.present(engine.load(tmp_path / "m.npz"))), []
    for key in ("Home", "End"):
        tab.page.keyboard.press(key)
        seen.append(set())
        for _ in range(7):
            tab.page.keyboard.press("n")
            tab.settle()
            seen[-1].add(tab.page.inner_text("#tip").replace("\n", ", "))
    inner = "(no name), branch length: {}, support: {}, vertices below: 2"
    assert {"A, branch length: 1", inner.format(1, 90)} < seen[0] - seen[1]
    assert {"A, branch length: 5", inner.format(3, 55)} < seen[1] - seen[0]


def test_a_label_answers_the_pointer_and_zooming_parts_the_lines(browse):
    tree = engine.layout(engine.read(ROOT / "docs/examples/primates.nwk"), "phylogram")
    morph = engine.plan(tree, engine.layout(tree, "circular"), "glide")
    tab, human = browse(engine.present(morph)), morph.tree.index("Human")
    tab.page.mouse.move(*tab.points()[human] + (40, 0))
    tab.settle()
    assert tab.page.inner_text("#tip").startswith("Human")
    tab.page.mouse.move(*tab.points()[human])
    for _ in range(12):
        tab.page.mouse.wheel(0, -300)
    pixels = tab.pixels()[:540]
    assert (pixels == pixels[0, 0]).all(axis=2).mean() > 0.9


def test_users_text_stays_text(browse, write, tmp_path):
    children = [{"name": NASTY, NASTY: NASTY + "!"}, {"name": "$data \x01\ud800"}]
    drawing = engine.read(write("t.json", json.dumps({"name": "top", "children": children})))
    drawing.caption = NASTY
    morph = engine.plan(drawing)
    picture = engine.present(morph, engine.Style(guides=True))
    (file,) = engine.write_picture(picture, tmp_path / "<b>$x.html")
    tab = browse(file)
    tab.page.mouse.move(*tab.points()[morph.tree.names.index(NASTY)])
    tab.settle()
    assert tab.page.title() == "<b>$x"
    assert tab.page.inner_text("#tip").count(NASTY) == 2 and not tab.page.query_selector("b")
    assert texts_in(figure(picture, 1, tmp_path)).count(NASTY) == 2


def test_a_morph_that_crosses_or_is_unverified_is_not_called_proved(browse):
    start, end = engine.example("spirals")
    tween = engine.Morph(start.tree, [start.positions, end.positions])
    assert browse(engine.present(tween)).page.inner_text("#verdict") == "Not verified"
    engine.verify(tween)
    assert "Not crossing-free" in browse(engine.present(tween)).page.inner_text("#verdict")


def test_a_long_series_whose_legs_take_turns_looks_the_same(browse):
    plain = PICTURES["search"]()
    period = int(np.diff(plain.mesh.morph.stops).max()) + 1
    tabs = browse(plain), browse(engine.present(engine.MorphMesh(plain.mesh.morph, period)))
    for frame in plain.frames[::61]:
        for tab in tabs:
            tab.show(frame)
        shown = np.flatnonzero(plain.vertex_growth.at(frame) > 0)
        ours, theirs = (tab.points()[shown] for tab in tabs)
        ours, theirs = (p - p[0] for p in (ours, theirs))  # the camera of such a series is steady
        ours, theirs = (p / (np.abs(p).max() or 1) for p in (ours, theirs))
        assert np.abs(ours - theirs).max() < 0.02


def test_a_sheet_has_every_stop_with_its_labels_as_text(tmp_path):
    picture = PICTURES["regraft"]()
    (file,) = engine.write_picture(picture, tmp_path / "all.sheet.svg", transparent=True)
    morph, root = picture.mesh.morph, ET.parse(file).getroot()
    assert len(root.findall(f"{SVG}svg")) == len(morph.stops) and not root.findall(f"{SVG}rect")
    assert texts_in(file).count("Human") == len(morph.stops)
    assert set(morph.captions.values()) < set(texts_in(file))


def test_what_cannot_be_written_is_refused_and_leaves_nothing(tmp_path, monkeypatch):
    morph = engine.plan(engine.read(ROOT / "docs/examples/primates.nwk"))
    picture, bad_font = (engine.present(morph, engine.Style(font=f)) for f in ("", __file__))
    for source, name, options, words in [
        (picture, "a.pdf", {}, "End its name in .html or .svg"),
        (picture, "a.svg", {"frames": (9000, 9001)}, "no frames 9000"),
        (picture, "a.svg", {"loop": True}, "loop does not apply"),
        (picture, "a.sheet.svg", {"frames": (30, 31)}, "no stop"),
        (bad_font, "a.html", {}, "Cannot read the font"),
    ]:
        with pytest.raises(engine.InputError, match=words):
            engine.write_picture(source, tmp_path / name, **options)
    monkeypatch.setattr(sys.modules["engine.outputs.page"], "MOST_POINTS", 100)
    with pytest.raises(engine.InputError, match="a browser holds 100 .* render a video"):
        engine.write_picture(picture, tmp_path / "a.html")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("kind", ["page", "figure"])
def test_a_new_mark_is_drawn_and_framed(browse, tmp_path, kind):
    picture = error_bars.with_error_bar(engine.present(error_bars.moving_edge()))
    for row in (0, -1):
        frame, view = int(picture.frames[row]), np.linalg.inv(picture.camera.matrices[row])
        tab = (
            browse(picture, frame)
            if kind == "page"
            else browse(figure(picture, frame, tmp_path), None)
        )
        pixels = tab.pixels()

        def is_green_at(point, view=view, pixels=pixels):
            x, y, z, _ = view @ (*point, 1)
            right, up = np.array([x, y]) / -z / picture.camera.half_view[0] * 480
            assert abs(right) < 480 and abs(up) < 270
            return np.abs(pixels[round(270 - up), round(480 + right)] - (0, 255, 0)).max() < 40

        error_bars.assert_drawn(is_green_at, picture.mesh.keyframes[row, 1])
