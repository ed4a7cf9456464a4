"""Against networkx and DendroPy: we read what they write, and they read what we write."""

import json

import dendropy
import networkx
import numpy as np
import pytest

import engine
from tests.support import random_tree

AWKWARD = ['a <b> & "c"', "it's (1:2), [x];", "naïve 木", "back\\slash", "=1+1", "under_score"]


def named_edges(tree, names):
    return {frozenset((names[a], names[b])) for a, b in tree.edges}


def dump_json(convert):
    return lambda graph, path: path.write_text(json.dumps(convert(graph)))


@pytest.mark.parametrize(
    "writer",
    [
        networkx.write_graphml,
        networkx.write_gml,
        networkx.write_gexf,
        dump_json(lambda graph: networkx.node_link_data(graph, edges="edges")),
        dump_json(lambda graph: networkx.node_link_data(graph, edges="links")),
        dump_json(networkx.adjacency_data),
        dump_json(networkx.cytoscape_data),
        dump_json(lambda graph: networkx.tree_data(graph, AWKWARD[0])),
    ],
)
def test_what_networkx_writes(tmp_path, writer):
    names = [*AWKWARD, *map(str, range(100, 120))]
    graph = networkx.DiGraph()
    graph.add_nodes_from((name, {"x": i / 3, "y": -i * 1e-7}) for i, name in enumerate(names))
    graph.add_edges_from((names[a], names[b]) for a, b in random_tree(len(names), 0).edges)
    writer(graph, tmp_path / "graph")
    drawing = engine.read(tmp_path / "graph")
    read = [label or name for label, name in zip(drawing.tree.labels, drawing.tree.ids)]
    assert named_edges(drawing.tree, read) == set(map(frozenset, graph.edges))
    assert drawing.positions[:, :2].tolist() == [list(graph.nodes[n].values())[:2] for n in read]


@pytest.mark.parametrize("suffix", [".json", ".graphml"])
def test_networkx_and_we_read_what_we_write(tmp_path, suffix):
    colors = [(1, 0, 0.2), *[(np.nan,) * 3] * 5]
    facts = {
        "labels": [" two\nlines ", *AWKWARD[1:]],
        "lengths": [1, 2, np.nan, 4, 5],
        "radii": range(6),
    }
    tree = engine.Tree(AWKWARD, random_tree(6, 1).edges, root=3, colors=colors, **facts)
    path = tmp_path / f"t{suffix}"
    drawing = engine.layout(tree, "radial")
    drawing.save(path)
    if suffix == ".json":
        graph = networkx.node_link_graph(json.loads(path.read_text("utf-8")), edges="edges")
    else:
        graph = networkx.read_graphml(path)
    assert set(map(frozenset, graph.edges)) == named_edges(tree, AWKWARD)
    back = engine.read(path)
    np.testing.assert_array_equal(back.positions, drawing.positions)
    for fact in ("ids", "edges", "root", "labels", "lengths", "radii", "colors"):
        np.testing.assert_array_equal(getattr(back.tree, fact), getattr(tree, fact))


@pytest.mark.parametrize(
    "options",
    [{"schema": "newick"}, {"schema": "nexus"}, {"schema": "nexus", "translate_tree_taxa": True}],
)
def test_what_dendropy_writes(write, options):
    theirs = dendropy.Tree.get(data="((a:1,b:2e-9):3,(c:4,(d:5,e:6):7,f:8):9);", schema="newick")
    for taxon, label in zip(theirs.taxon_namespace, [*AWKWARD[:4], "plain words", AWKWARD[5]]):
        taxon.label = label
    ours = engine.read(write("t", theirs.as_string(**options))).tree
    nodes = list(theirs.preorder_node_iter())
    assert ours.labels == tuple(node.taxon.label if node.taxon else "" for node in nodes)
    assert ours.edges[:, 0].tolist() == [nodes.index(node.parent_node) for node in nodes[1:]]
    assert ours.lengths.tolist() == [node.edge_length for node in nodes[1:]]
