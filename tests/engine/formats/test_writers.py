"""Seeded random trees, through other people's writers and as their objects."""

import io
import json
import random

import dendropy
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from Bio import Phylo
from scipy.cluster import hierarchy

import engine
from tests.engine.planners.changes.phylogenies import random_phylogeny

pytestmark = pytest.mark.parametrize("seed", range(12))


def network(seed):
    """Small and with small numbers for names, where a wrong column most often fits by chance."""
    generator = random.Random(seed)
    count = generator.choice([3, 4, 5, 8, 40])
    names = generator.sample(range(seed % 2, count + seed % 2), count)
    names = [f"n{name}" for name in names] if seed % 3 == 0 else names
    graph = nx.DiGraph()
    for child in range(1, count):
        graph.add_edge(
            names[generator.randrange(child)], names[child], weight=generator.randint(1, 4)
        )
    return graph


def assert_same(drawing, graph):
    names = [label or own for label, own in zip(drawing.tree.labels, drawing.tree.ids)]
    found = {frozenset((names[a], names[b])) for a, b in drawing.tree.edges}
    assert found == {frozenset(map(str, edge)) for edge in graph.edges}


@pytest.mark.parametrize("writer", ["csv", "tsv", "plain", "xlsx", "json"])
def test_pandas(seed, writer, tmp_path):
    graph, path = network(seed), tmp_path / "file.xlsx"
    parents = {child: parent for parent, child in graph.edges}
    tables = [
        pd.DataFrame(list(graph.edges), columns=["parent", "child"]),
        pd.DataFrame(list(graph.edges), columns=["V1", "V2"]),
        nx.to_pandas_edgelist(graph),
        pd.DataFrame({"sample": list(graph), "parent": [parents.get(own) for own in graph]}),
    ]
    for table in (own.sample(frac=1, random_state=seed) for own in tables):
        if writer == "xlsx":
            table.to_excel(path)
        elif writer == "json":
            table.to_json(path, orient="records")
        else:
            table.to_csv(path, sep="\t" if writer == "tsv" else ",", index=writer != "plain")
        assert_same(engine.read(path), graph)


@pytest.mark.parametrize(
    "written",
    [
        lambda graph: "\n".join(nx.generate_edgelist(graph)),
        lambda graph: "\n".join(nx.generate_edgelist(graph, data=["weight"])),
        lambda graph: "\n".join(nx.generate_adjlist(graph)),
        lambda graph: "\n".join(nx.generate_gml(graph)),
        lambda graph: "\n".join(nx.generate_network_text(graph)),
        lambda graph: "\n".join(nx.generate_network_text(graph, ascii_only=True)),
        lambda graph: json.dumps(nx.tree_data(graph, next(iter(graph)), children="below")),
        lambda graph: json.dumps(nx.to_dict_of_lists(graph)),
        lambda graph: json.dumps(nx.to_dict_of_dicts(graph.to_undirected())),
    ],
)
def test_networkx_is_read_rightly_or_the_doubt_is_told(seed, written):
    graph = network(seed)
    try:
        assert_same(engine.read(io.StringIO(written(graph))), graph)
    except engine.FormatError as error:
        assert "Two readings" in str(error) and "--column source=1 --column target=2" in str(error)


def test_a_networkx_graph_with_its_positions(seed):
    graph = network(seed)
    places = nx.circular_layout(graph)
    drawing = engine.from_object(graph, places)
    assert_same(drawing, graph)
    assert np.allclose(drawing.positions[:, :2], [places[own] for own in graph])
    assert drawing.tree.root == 0


def distances(tree):
    """Between all named tips."""
    graph = nx.Graph()
    graph.add_weighted_edges_from((a, b, w) for (a, b), w in zip(tree.edges.tolist(), tree.lengths))
    tips = {tree.labels[v]: v for v in np.flatnonzero(tree.degrees == 1).tolist()}
    return {
        (a, b): nx.dijkstra_path_length(graph, tips[a], tips[b])
        for a in tips
        for b in tips
        if a < b
    }


def test_biopython_and_dendropy(seed):
    generator = random.Random(seed)
    shape = repr(random_phylogeny(generator.randint(3, 15), generator)).replace("'", "")
    text = "".join(f":{generator.randint(1, 99) / 8}" * (c in ",)") + c for c in shape) + ";"
    ours, theirs = (
        Phylo.read(io.StringIO(text), "newick"),
        dendropy.Tree.get(data=text, schema="newick"),
    )
    drawings = [engine.from_object(ours), engine.from_object(theirs)]
    for schema in ("newick", "nexus", "nexml"):
        drawings.append(engine.read(io.StringIO(theirs.as_string(schema))))
    for schema in ("newick", "nexus", "nexml", "phyloxml"):
        Phylo.write(ours, file := io.StringIO(), schema)
        drawings.append(engine.read(io.BytesIO(file.getvalue().encode())))
    tips = [tip.name for tip in ours.get_terminals()]
    expected = {(a, b): ours.distance(a, b) for a in tips for b in tips if a < b}
    for drawing in drawings:
        assert distances(drawing.tree) == pytest.approx(expected)
    assert type(engine.plan(drawings[0], drawings[-2:], "glide")) is engine.Morph


def test_scipy(seed):
    matrix = hierarchy.linkage(np.random.default_rng(seed).random((2 + seed, 3)), "average")
    heights = hierarchy.distance.squareform(hierarchy.cophenet(matrix))
    expected = {(str(a), str(b)): 2 * h for (a, b), h in np.ndenumerate(heights) if str(a) < str(b)}
    np.savetxt(file := io.StringIO(), matrix)
    table = pd.DataFrame(matrix)
    texts = file.getvalue(), table.to_csv(), table.to_csv(index=False), json.dumps(matrix.tolist())
    for drawing in (engine.from_object(matrix), *(engine.read(io.StringIO(own)) for own in texts)):
        assert distances(drawing.tree) == pytest.approx(expected)
    names = [f"point {number}" for number in range(2 + seed)]
    assert engine.from_object(matrix, labels=names).tree.labels[: len(names)] == tuple(names)
