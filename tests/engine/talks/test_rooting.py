"""Rerooting and pruning, judged by DendroPy on the Newick that is written."""

import random
from itertools import combinations

import pytest

import engine
from tests.engine.talks.sequences import random_newick

dendropy = pytest.importorskip("dendropy")

CORPUS = {
    "corpus/bio_ByteOrderMarkFile.nwk": "newick",
    "corpus/den_GEBA.tree.newick": "newick",
    "corpus/den_Bininda-emonds_2007_mammals.newick": "newick",
    "corpus/den_pythonidae.beast.summary.tre": "nexus",
    "corpus/tio_Gq_nxs.tre": "nexus",
    "corpus/den_multitreeblocks.nex": "nexus",
    "traits/tree_boots.nwk": "newick",
}


def theirs(file, schema="newick"):
    text = file.read_text("utf-8-sig")
    return dendropy.Tree.get(data=text, schema=schema, rooting="force-rooted")


def ours(file, steps, tmp_path):
    engine.apply_steps(engine.read(file, tree=0), steps).save(tmp_path / "out.nwk")
    return theirs(tmp_path / "out.nwk")


def clades(tree):
    found = {}
    for node in tree.postorder_node_iter():
        below = [found[child] for child in node.child_nodes()]
        found[node] = frozenset().union(*below) if below else frozenset([node.taxon.label])
    return found


def supports(tree):
    """By split, which is known by its side without the first tip."""
    found = clades(tree)
    everyone, rows = found[tree.seed_node], []
    for node, tips in found.items():
        tags = map(node.annotations.get_value, ("posterior", "prob", "support"))
        texts = (node.label, *tags, *node.comments, *node.edge.comments)
        value = next((text for text in texts if text and text[0].isdigit()), None)
        if value and 1 < len(tips) < len(everyone) - 1:
            rows.append((everyone - tips if min(everyone) in tips else tips, float(value)))
    return set(rows)


def distances(tree, names):
    ways = {
        leaf.taxon.label: {leaf, *leaf.ancestor_iter()}
        for leaf in tree.leaf_node_iter()
        if leaf.taxon.label in names
    }
    pairs = combinations(sorted(names), 2)
    return [sum(node.edge_length or 0 for node in ways[a] ^ ways[b]) for a, b in pairs]


def is_balanced(tree):
    """Whether a longest path runs through the root, with its middle there."""
    depths = sorted(c.edge_length + c.distance_from_tip() for c in tree.seed_node.child_nodes())
    return depths[-1] == pytest.approx(depths[-2])


def quoted(names):
    return ",".join('"' + name.replace('"', '""') + '"' for name in sorted(names))


def check_rooting(file, schema, tmp_path, generator):
    given = theirs(file, schema)
    everyone = clades(given)[given.seed_node]
    sample = generator.sample(sorted(everyone), min(len(everyone), 25))
    for spans_the_root in (False, True, None):
        expected = theirs(file, schema)
        if spans_the_root is None:
            step = "midpoint"
            if len(everyone) > 1000 or not given.length():  # DendroPy is slow, or needs lengths
                continue
            if not is_balanced(expected):  # DendroPy moves a root that is at the midpoint already
                expected.reroot_at_midpoint()
        else:
            found = clades(expected)
            node = generator.choice([n for n in found if found[n] != everyone])
            step = f"reroot {quoted(everyone - found[node] if spans_the_root else found[node])}"
            expected.reroot_at_edge(node.edge)
        result = ours(file, [step], tmp_path)
        assert set(clades(result).values()) == set(clades(expected).values()), step
        assert distances(result, sample) == pytest.approx(distances(given, sample))
        assert supports(result) <= supports(given)
        assert dict(supports(result)).keys() == dict(supports(given)).keys()
        first, second, *_ = halves = result.seed_node.child_nodes()
        if step == "midpoint":
            assert is_balanced(result)
        else:
            assert len(halves) == 2 and first.edge_length == pytest.approx(second.edge_length)


@pytest.mark.parametrize("name", CORPUS)
def test_rooting_agrees_with_dendropy_on_real_trees(shared, tmp_path, name):
    check_rooting(shared / name, CORPUS[name], tmp_path, random.Random(name))


@pytest.mark.parametrize("seed", range(25))
def test_rooting_agrees_with_dendropy_on_random_trees(write, tmp_path, seed):
    generator = random.Random(seed)
    file = write("t.nwk", random_newick(generator, [f"t{n}" for n in range(4 + seed)], True))
    check_rooting(file, "newick", tmp_path, generator)


@pytest.mark.parametrize("seed", range(10))
def test_dropping_agrees_with_dendropy(write, tmp_path, seed):
    generator, names = random.Random(seed), [f"t{n}" for n in range(14)]
    file, gone = write("t.nwk", random_newick(generator, names, True)), generator.sample(names, 6)
    result, expected = ours(file, [f"drop {','.join(gone)}"], tmp_path), theirs(file)
    expected.prune_taxa_with_labels(gone)
    assert sorted(map(sorted, clades(result).values())) == sorted(
        map(sorted, clades(expected).values())
    )
    kept = set(names) - set(gone)
    assert distances(result, kept) == pytest.approx(distances(theirs(file), kept))


@pytest.mark.parametrize(
    ("text", "step", "expected"),
    [
        ("((A:1,B:1)90:1,(C:1,D:1)90:3);", "reroot A,B", "((A:1,B:1)90:2,(C:1,D:1)90:2);"),
        ("(A:1,B:1,(C:1,D:1)70:4);", "reroot A,B", "((A:1,B:1)70:2,(C:1,D:1)70:2);"),
        ("(((A:1,B:1):1,C:4):9);", "reroot A", "(A:0.5,(B:1,C:5):0.5);"),
        ("((A,B),(C,D));", "reroot D", "(((A,B),C),D);"),
        ("((A:0,B:0):0,C:0);", "reroot A", "(A:0,(B:0,C:0):0);"),
        ("((A:1,B:1):1,(C:1,D:7):1);", "midpoint", "(((A:1,B:1):2,C:1):2,D:5);"),
        ("(((A,B)x,C)y,D,E);", "reroot A", "(A,(B,(C,(D,E))));"),
        ("((A,B,C),D,(E,F));", "ladderize", "(D,(E,F),(A,B,C));"),
        ("(((A,B),C),D);", "rotate A,C", "((C,(B,A)),D);"),
        ("(((A,B),C),(D,E));", "drop A..B,E", "(C,D);"),
    ],
)
def test_small_cases(write, tmp_path, text, step, expected):
    engine.apply_steps(engine.read(write("t.nwk", text)), [step]).save(tmp_path / "out.nwk")
    assert (tmp_path / "out.nwk").read_text() == expected + "\n"


def test_a_phyloxml_tree_is_rooted_as_biopython_roots_it(shared, tmp_path):
    phylo, count = pytest.importorskip("Bio.Phylo"), 0

    def splits(tree):
        return {frozenset(tip.name for tip in c.get_terminals()) for c in tree.find_clades()}

    for file in sorted((shared / "corpus-xml").glob("*.xml")):
        if b"<phyloxml" not in file.read_bytes()[:2000]:
            continue
        expected = next(phylo.parse(file, "phyloxml"))
        names = [tip.name for tip in expected.get_terminals()]
        if not all(names) or len(set(names)) < len(names) or len(names) < 4:
            continue
        outgroup, count = names[len(names) // 2], count + 1
        expected.root_with_outgroup(expected.find_any(name=outgroup), outgroup_branch_length=0.0)
        engine.apply_steps(engine.read(file, tree=0), [f"reroot {outgroup}"]).save(
            tmp_path / "t.nwk"
        )
        assert splits(phylo.read(tmp_path / "t.nwk", "newick")) == splits(expected), file.name
    assert count


def test_any_name_survives_newick(tmp_path):
    names = ["it's", "a_b", "a b", "x,(y):[z];", "Ünï", '"q"', "1e5", "plain"]
    ids, edges = range(len(names) + 1), [(0, tip + 1) for tip in range(len(names))]
    tree = engine.Tree(ids, edges, root=0, labels=["", *names], anonymous=True, kind="phylogeny")
    engine.Drawing(tree).save(tmp_path / "t.nwk")
    assert [leaf.taxon.label for leaf in theirs(tmp_path / "t.nwk").leaf_node_iter()] == names
    assert engine.read(tmp_path / "t.nwk").tree.names[1:] == tuple(names)


def test_a_deep_tree_needs_no_recursion(write, tmp_path):
    count = 5000
    text = "(" * count + "A:1" + "".join(f",t{n}:1):1" for n in range(count)) + ";"
    steps = ["reroot A", "midpoint", "ladderize", "rotate A,t9", "drop t1"]
    engine.apply_steps(engine.read(write("t.nwk", text)), steps).save(tmp_path / "out.nwk")
    assert (engine.read(tmp_path / "out.nwk").tree.degrees == 1).sum() == count
