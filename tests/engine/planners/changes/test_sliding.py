import io
import random

import numpy as np
import pytest

import engine
from scripts.measurements import named_trees
from tests.support import first_touches


def planned(texts, **options):
    start, *ends = (engine.read(io.StringIO(text)) for text in texts)
    return engine.plan(start, ends, "glide", changes=True, **options)


def with_polytomies(root, generator):
    for node in list(root.walk())[:0:-1]:
        if node.children and generator.random() < 0.3:
            siblings = root.parent_of(node).children
            place = siblings.index(node)
            siblings[place : place + 1] = node.children
    return root


def detours(morph):
    """How much longer than the straight way each vertex's way is."""
    ways = np.linalg.norm(np.diff(morph.keyframes.astype(float), axis=0), axis=2).sum(axis=0)
    return ways - np.linalg.norm(morph.keyframes[-1] - morph.keyframes[0], axis=1)


@pytest.mark.parametrize("seed", range(12))
def test_where_tips_only_come_and_go_the_rest_slides_straight(seed):
    generator = random.Random(seed)
    tree = with_polytomies(named_trees.species(30, seed), generator)
    morph = planned([named_trees.newick(tree, generator.sample(tree.tips(), 22)) for _ in "ab"])
    assert morph.report.crossing_free and morph.face_on and not morph.keyframes[..., 2].any()
    assert detours(morph)[morph.changes[0].piece >= 0].max() < 1e-4


@pytest.mark.parametrize("seed", range(8))
def test_in_regrafts_only_the_moved_pieces_travel(seed):
    generator, tree = random.Random(seed), named_trees.species(30, seed)
    before = named_trees.newick(tree)
    for _ in range(4):
        named_trees.regraft(tree, generator)
    morph = planned([before, named_trees.newick(tree)])
    piece, in_the_plane = morph.changes[0].piece, not morph.keyframes[..., 2].any()
    assert morph.face_on and not any("fly" in note for note in morph.notes)
    assert detours(morph)[piece == 0].max() < 1e-4 and not morph.keyframes[:, piece == 0, 2].any()
    assert in_the_plane or morph.keyframes[..., 2].max() < 0.5
    assert engine.verify(morph).crossing_free


def test_another_library_finds_no_collision_in_a_lane():
    morph = planned(["((A,B),((C,D),(E,(F,G))));", "((((F,G),A),B),((C,D),E));"])
    moving = [step for step, name in enumerate(morph.step_names) if name.kind == "glide"]
    edges = morph.edges[(morph.spans[:, 0] <= moving[0]) & (moving[-1] < morph.spans[:, 1])]
    assert detours(morph).max() > 1 and not morph.keyframes[..., 2].any()
    assert detours(morph)[morph.changes[0].piece == 0].max() < 1e-4
    assert not list(first_touches(edges, morph.keyframes[moving[0] : moving[-1] + 2]))


@pytest.mark.parametrize(
    ("texts", "layout"),
    [
        (["((A:1,B:1):1,C:1);", "(A:1,(B:1,C:1):1);"], "phylogram"),
        (["((A:1,B:1):1,C:1);", "(A,(B,C));"], "cladogram"),
        (["name,boss\nChief,\nClerk,Chief", "name,boss\nChief,\nIntern,Chief"], "chart"),
        (["docs/index.md\ndocs/usage.md", "docs/index.md\ndocs/setup.md"], "indented"),
        (["id,parent\n1,\n2,1", "id,parent\n1,\n3,1"], "tidy"),
    ],
)
def test_trees_that_differ_get_the_layout_that_suits_them(tmp_path, texts, layout):
    planned(texts).save(tmp_path / "m.npz")
    assert list(engine.load(tmp_path / "m.npz").layouts.values()) == [layout] * 2
