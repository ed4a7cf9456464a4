"""The layouts chart and indented, at rest and in every method and step."""

import io
import random

import numpy as np
import pytest

import engine
from scripts.measurements import named_trees
from tests.support import colliding_pairs, random_tree

BOTH = ["chart", "indented"]


def organisation(count=30, seed=0):
    return engine.read(io.StringIO(named_trees.table(named_trees.organisation(count, seed))))


def random_hierarchy(seed):
    generator = random.Random(seed)
    count, reach = generator.choice([8, 25, 60, 140]), generator.choice([2, 6, 1000])
    parents = [
        generator.randrange(max(0, n - reach), n) // generator.choice([1, 1, 4])
        for n in range(1, count)
    ]
    labels = [
        f"Post {n}" + " x" * generator.randrange(6) + "\nDeputy" * (n % 9 == 0)
        for n in range(count)
    ]
    return engine.Tree(range(count), list(zip(parents, range(1, count))), root=0, labels=labels)


def boxes(picture, row=0):
    """The lower left and the upper right corners of the boxes on a row of frames."""
    labels = picture.labels
    centres = picture.mesh.keyframes[0, labels.anchors[row], :2]
    halves = (labels.sizes[row] * labels.plates.halves).view(float).reshape(-1, 2)
    return centres - halves, centres + halves


@pytest.mark.parametrize("seed", range(24))
def test_no_edges_of_a_chart_cross_and_no_boxes_overlap(seed):
    tree, direction = random_hierarchy(seed), engine.DIRECTIONS[seed % 4]
    canvas = engine.Canvas([16 / 9, 9 / 16, 1][seed % 3])
    order = "mirrored" if seed % 5 == 0 else "given"
    drawing = engine.layout(tree, "chart", direction=direction, order=order, canvas=canvas)
    morph = engine.plan(drawing, drawing, "glide")
    assert morph.report.crossing_free and not morph.report.tight and not morph.notes
    picture = engine.present(morph, aspect=canvas.aspect, fps=2)
    low, high = boxes(picture)
    assert len(low) == len(tree)
    is_before = (low[:, None] < high).all(axis=2)
    assert (is_before & is_before.T).sum() == len(tree)


def test_a_managers_leaves_stand_in_one_column_in_their_order():
    drawing = engine.layout(organisation(40), "chart")
    picture = engine.present(engine.plan(drawing, drawing, "glide"), fps=2)
    tree, (low, high) = drawing.tree, boxes(picture)
    box_of = {text: number for number, text in enumerate(picture.labels.texts)}
    assert np.ptp(high[:, 0] - low[:, 0]) > 0.2 and np.ptp(high[:, 1] - low[:, 1]) < 0.02
    for manager in np.flatnonzero(tree.degrees > 1):
        around = tree.edges[(tree.edges == manager).any(axis=1)].sum(axis=1) - manager
        staff = [box_of[tree.names[leaf]] for leaf in around if tree.degrees[leaf] == 1]
        if len(staff) > 1:
            assert np.ptp(low[staff, 0]) < 0.05 and (np.diff(low[staff, 1]) < 0).all()


def test_a_list_has_its_lines_in_order_and_indented_by_level():
    lines = ["Book", "  Start", "    Scene", "    Riddle", "  Middle", "  Ending", "    Answer"]
    drawing = engine.layout(engine.read(io.StringIO("\n".join(lines))), "indented")
    x, y, _ = drawing.positions[[drawing.tree.index(line.strip()) for line in lines]].T
    assert np.diff(y) == pytest.approx(y[1] - y[0]) and y[1] < y[0]
    assert (x - x[0]) / (x[1] - x[0]) == pytest.approx([0, 1, 2, 2, 1, 1, 2])


@pytest.mark.parametrize("method", ["dance", "short", "glide", "mobile"])
@pytest.mark.parametrize("name", BOTH)
def test_every_method_takes_them(name, method):
    tree = random_tree(14, 1)
    ends = [engine.layout(tree, name, order="shuffled"), engine.layout(tree, "radial")]
    morph = engine.plan(engine.layout(tree, name), ends, method)
    assert morph.report.crossing_free and not colliding_pairs(morph)


@pytest.mark.parametrize("name", BOTH)
def test_every_step_takes_them_and_keeps_all_names(name):
    drawing = organisation()
    tree = drawing.tree
    first, second = [text for text, n in zip(tree.names, tree.degrees) if "Head" in text and n > 2][
        :2
    ]
    steps = [
        f"collapse {first}",
        "ladderize",
        "expand",
        f"zoom {second}",
        "zoom",
        f"rotate {first}",
    ]
    steps += [f"highlight {first}", f"reroot {second}", *BOTH, f"drop {first}"]
    talk = engine.plan_steps(engine.layout(drawing, name), steps)
    assert talk.report.crossing_free and set(talk.stops[:-1]) == set(talk.face_on)
    picture = engine.present(talk, fps=4)
    assert not picture.notes
    for (arrives, leaves), stop in zip(picture.holds, picture.mesh.drawings):
        is_shown = picture.labels.opacity[(arrives + leaves) // 2 - 1] > 0
        assert set(np.array(picture.labels.texts)[is_shown]) == set(filter(None, stop.tree.names))


def test_suited_glides_between_the_chart_and_the_list_and_a_plain_plan_does_not():
    assert list(engine.plan(organisation(), method="suited").layouts.values()) == BOTH
    assert list(engine.plan(organisation()).layouts.values()) == ["tidy", "radial"]


def test_a_box_that_passes_in_front_is_drawn_last(tmp_path):
    texts = [
        "name,boss\nChief,\nAudit,Chief\nSales,Chief\nLegal,Chief\n" + rest
        for rest in (
            "Clerk,Audit\nAgent,Sales\nJudge,Legal\nScribe,Audit",
            "Clerk,Audit\nAgent,Sales\nJudge,Legal\nScribe,Legal",
        )
    ]
    morph = engine.plan(*(engine.read(io.StringIO(text)) for text in texts), "glide", changes=True)
    picture = engine.present(morph)
    heights = [morph.at(time)[morph.tree.index("Scribe"), 2] for time in picture.times]
    frame = int(picture.frames[np.argmax(heights)])
    (file,) = engine.write_picture(picture, tmp_path / "f.svg", frames=(frame, frame))
    assert max(heights) > 0 and file.read_text().rpartition("</text>")[0].endswith("Scribe")


def test_a_collapsed_team_and_a_pause_leave_the_text_as_large():
    drawing = organisation(60)
    head = next(
        n
        for n, degree in zip(drawing.tree.names, drawing.tree.degrees)
        if "Head" in n and degree > 2
    )
    picture = engine.present(engine.plan_steps(drawing, [f"collapse {head}", "wait 1"]), fps=4)
    rows = [arrives for arrives, _ in picture.holds]
    sizes = picture.labels.sizes[rows].max(axis=1) / picture.camera.matrices[rows, 2, 3]
    assert not picture.notes and sizes.min() > 0.9 * sizes[0]


def test_a_name_shows_just_once_on_its_way_out_of_its_box():
    picture = engine.present(engine.plan(organisation(), method="suited"))
    texts, is_shown = np.array(picture.labels.texts), picture.label_opacity > 0.5
    counts = np.array([is_shown[:, texts == text].sum(axis=1) for text in set(texts)])
    assert counts.max() == 1 and counts.mean(axis=0).min() > 0.8
