import numpy as np
import pytest

import engine
from tests import support


def with_lengths(count, seed, **more):
    parents = support.random_tree(count, seed).edges[:, 0]
    return support.tree_of(
        parents, lengths=np.random.default_rng(seed).random(count - 1) + 0.05, **more
    )


def clearance_of(drawing):
    straight = drawing.subdivided()
    return support.brute_clearance(straight.tree.edges, straight.positions)


def test_a_phylogram_has_its_root_on_the_left_even_tips_and_square_elbows(write):
    tree = engine.read(write("t.nwk", "((A:1,B:3):2,(C:1,D:1):0.5);")).tree
    drawing = engine.layout(tree, "phylogram")
    x, y, _ = drawing.positions[[tree.index(name) for name in "ABCD"]].T
    assert (x - drawing.positions[0, 0]) / drawing.scale == pytest.approx([3, 5, 1.5, 1.5])
    assert np.diff(y) == pytest.approx([y[1] - y[0]] * 3) and y[0] > y[1] and not drawing.notes
    straight = drawing.subdivided()
    sides = np.diff(straight.positions[straight.tree.edges], axis=1)[:, 0, :2]
    assert len(sides) == 12 and (np.abs(sides).min(axis=1) < 1e-12).all()


def test_a_cladogram_aligns_its_tips_and_a_phylogram_without_lengths_counts_edges():
    tree = support.random_tree(50, 0)
    paths, drawing = engine.decompose(tree), engine.layout(tree, "phylogram")
    x = drawing.positions[:, 0] - drawing.positions[0, 0]
    assert x / x.max() == pytest.approx(paths.depth / paths.depth.max()) and drawing.scale is None
    assert np.ptp(engine.layout(tree, "cladogram").positions[paths.size == 1, 0]) < 1e-9


def test_a_circular_one_has_smooth_arcs_a_gap_and_room_at_the_centre():
    tree = support.tree_of([0, 0, 1, 1, 2, 2, 3, 3], lengths=[1, 2, 1, 2, 1, 1, 1, 1])
    drawing = engine.layout(tree, "circular")
    tips = drawing.positions[engine.decompose(tree).size == 1, :2]
    centre = np.linalg.lstsq(np.c_[2 * tips, np.ones(5)], (tips**2).sum(axis=1), rcond=None)[0][:2]
    radii = np.linalg.norm(drawing.positions[:, :2] - centre, axis=1)
    assert (radii - radii[0]) / drawing.scale == pytest.approx(
        [0, 1, 2, 2, 3, 3, 3, 3, 3], abs=1e-6
    )
    arc = (drawing.bends.points[drawing.bends.edges == 1, :2] - centre) @ (1, 1j)
    assert np.abs(arc) == pytest.approx(radii[0]) and radii[0] > 0.4
    assert 0 < np.abs(np.angle(arc[1:] / arc[:-1])).max() <= np.radians(5.01)


@pytest.mark.parametrize("name", ["phylogram", "circular"])
@pytest.mark.parametrize("seed", range(8))
def test_any_lengths_and_degrees_give_a_sound_drawing_and_a_note(name, seed):
    generator = np.random.default_rng(seed)
    parents = [int(v * generator.random() ** 3) for v in range(70)]  # with wide hubs
    lengths = generator.choice([0, -1, 1e-9, 1e-3, 1, 5, np.nan], 70)
    drawing = engine.layout(support.tree_of(parents, lengths=lengths), name)
    assert clearance_of(drawing) > 5e-5
    assert "median" in drawing.notes[0] and "zero, negative or tiny" in drawing.notes[1]


def in_a_square(points):
    return points.real / np.ptp(points.real) + 1j * points.imag / np.ptp(points.imag)


@pytest.mark.parametrize("name", [name for name in engine.LAYOUTS if name != "chart"])
def test_a_direction_turns_any_layout(name):
    tree = with_lengths(30, 1)
    right = engine.layout(tree, name, direction="right").subdivided().positions[:, :2] @ (1, 1j)
    for direction, turn in (("up", 1j), ("left", -1), ("down", -1j)):
        turned = engine.layout(tree, name, direction=direction).subdivided().positions
        if name in ("phylogram", "cladogram", "indented"):  # which are stretched to the frame
            assert in_a_square(turned[:, :2] @ (1, 1j)) == pytest.approx(in_a_square(right * turn))
        else:
            assert turned[:, :2] @ (1, 1j) == pytest.approx(right * turn)
    if name in ("tidy", "phylogram", "cladogram"):
        mirrored = engine.layout(tree, name, order="mirrored", direction="right").positions
        assert right.real[0] == right.real.min() and mirrored[:, 0].argmin() == 0


def test_a_neuron_unfolds_into_its_dendrogram(write):
    neuron = engine.read(
        write("n.swc", "1 1 0 0 0 1 -1\n2 3 3 4 0 1 1\n3 3 3 4 2 1 2\n4 3 3 9 0 1 2\n")
    )
    for given in (neuron.tree, engine.Drawing(support.tree_of([0, 1, 1]), neuron.positions)):
        drawing = engine.layout(given, "phylogram")
        x = drawing.positions[:, 0]
        assert (x - x[0]) / drawing.scale == pytest.approx([0, 5, 7, 10])


def phylogenies(shared):
    suffixes = (".nwk", ".dnd", ".nex", ".newick", ".tre", ".nhx")
    return [path for path in sorted((shared / "corpus").iterdir()) if path.suffix in suffixes]


def test_the_tips_are_where_dendropy_measures_them(shared):
    dendropy, compared = pytest.importorskip("dendropy"), 0
    for path in phylogenies(shared):
        given = engine.read(path)
        if given.tree.lengths is None or np.isnan(given.tree.lengths).any():
            continue
        options = {"schema": given.source.format, "suppress_leaf_node_taxa": path.suffix == ".nhx"}
        theirs = dendropy.Tree.get(path=str(path), **options)  # that file repeats a name
        theirs.seed_node.edge.length = None
        wanted = sorted(((n.taxon or n).label, n.distance_from_root()) for n in theirs.leaf_nodes())
        drawing, tips = engine.layout(given, "phylogram"), given.tree.degrees == 1
        distances = (drawing.positions[tips, 0] + 5) / drawing.scale
        ours = sorted(zip(np.array(given.tree.labels)[tips], distances))
        slack = (0.01 if drawing.notes else 1e-9) * distances.max()
        assert [name for name, _ in ours] == [name for name, _ in wanted]
        assert [at for _, at in ours] == pytest.approx([at for _, at in wanted], abs=slack), path
        compared += 1
    assert compared >= 5


@pytest.mark.parametrize("method", ["glide", "dance"])
def test_public_phylogenies_roll_up_and_shuffle(shared, method):
    for path in phylogenies(shared):
        tree = engine.read(path).tree
        ends = engine.layout(tree, "circular"), engine.layout(tree, "cladogram", order="shuffled")
        for end in ends if len(tree) < 1000 else ():  # the benchmark has the large ones
            morph = engine.plan(engine.layout(tree, "phylogram"), end, method)
            assert morph.report.crossing_free and not any("fell back" in n for n in morph.notes)
