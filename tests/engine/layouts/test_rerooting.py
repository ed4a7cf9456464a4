import random

import pytest

import engine
from tests.support import ROOT, embedding_of, polemorph, random_tree, winding_drawing

LAYOUTS = [name for name in engine.LAYOUTS if name not in ("canonical", "binary", "chart")]


@pytest.mark.parametrize("name", LAYOUTS)
def test_another_root_keeps_the_embedding(name):
    for seed in range(6):
        tree = random_tree(25, seed)
        rerooted = engine.layout(tree, name, root=random.Random(seed).randrange(1, 25))
        assert embedding_of(rerooted) == embedding_of(engine.layout(tree, name))


@pytest.mark.parametrize("order", ["ladderized", "shuffled", "mirrored"])
def test_a_matched_root_keeps_the_embedding_of_the_drawing_before(order):
    start = engine.layout(random_tree(30, 1), "phylogram", order=order)
    end = engine.layout(start, "phylogram", root=17, order="matched", like=start)
    assert embedding_of(end) == embedding_of(start)


@pytest.mark.parametrize("name", ["tidy", "phylogram"])
def test_a_drawing_with_its_own_coordinates_can_be_matched(name):
    start = winding_drawing(20, 2)
    end = engine.layout(start, name, root=7, order="matched", like=start)
    assert embedding_of(end) == embedding_of(start)


@pytest.mark.parametrize("order", ["given", "mirrored"])
@pytest.mark.parametrize("first", ["phylogram", "circular", "tidy"])
def test_a_matched_root_keeps_the_embedding_in_another_layout(first, order):
    start = engine.layout(random_tree(20, 1), first, order=order)
    for name in LAYOUTS:
        end = engine.layout(start, name, root=17, order="matched", like=start)
        assert embedding_of(end) == embedding_of(start), name


def test_a_tree_that_dendropy_has_rerooted_is_matched_within_the_plane(write):
    dendropy, file = pytest.importorskip("dendropy"), ROOT / "docs/examples/primates.nwk"
    start = engine.layout(engine.read(file), "phylogram")
    for name in ("Gibbon", "Human", "Baboon", "Tarsier"):
        tree = dendropy.Tree.get(path=str(file), schema="newick")
        edge = tree.find_node_with_taxon_label(name).edge
        tree.reroot_at_edge(edge, length1=edge.length / 2, length2=edge.length / 2)
        other = engine.read(write("other.nwk", tree.as_string("newick")))
        end = engine.layout(other, "phylogram", order="matched", like=start)
        assert not engine.plan(start, end, "glide").keyframes[..., 2].any(), name


def test_the_command_reroots_a_ladderized_tree_within_the_plane(tmp_path):
    layouts = "--from", "phylogram", "--from-order", "ladderized", "--to", "phylogram"
    file, options = (
        ROOT / "docs/examples/primates.nwk",
        ("--to-root", "Gibbon", "--method", "glide"),
    )
    result = polemorph("plan", file, *layouts, *options, "-o", tmp_path / "m.npz")
    assert result.returncode == 0, result.stderr
    assert not engine.load(tmp_path / "m.npz").keyframes[..., 2].any()
