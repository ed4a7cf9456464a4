import random

import engine
from engine.planners.changes import pieces
from tests.engine.planners.changes.phylogenies import random_phylogeny, regrafted, tree_of


def regrafts(is_a_layout):
    for seed in range(10):
        generator = random.Random(seed)
        before = random_phylogeny(14, generator)
        start = engine.layout(tree_of(before), "cladogram")
        after = tree_of(regrafted(before, generator))
        end = engine.layout(after, "cladogram", order="matched", like=start)
        if not is_a_layout:  # as from a file, so that nothing is known of its rows
            start, end = (engine.Drawing(d.tree, d.positions, bends=d.bends) for d in (start, end))
        morph = engine.plan(start, end, "glide", changes=True)
        assert engine.verify(morph).crossing_free
        yield morph


def test_a_regrafted_clade_goes_round_the_tree_within_the_plane(monkeypatch):
    for is_a_layout in (True, False):
        flat = [morph for morph in regrafts(is_a_layout) if not morph.keyframes[..., 2].any()]
        assert len(flat) >= 9 and all(morph.face_on for morph in flat)
    monkeypatch.setattr(pieces, "MOST_PIECES", 0)
    lifted = [morph for morph in regrafts(is_a_layout=False) if morph.keyframes[..., 2].any()]
    assert all("they fly" in morph.notes[-1] for morph in lifted)
    assert len(lifted) >= 4 and not any(morph.face_on for morph in lifted)
