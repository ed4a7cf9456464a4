import json

import pytest

import engine


def test_every_public_file_gives_its_figures_or_is_refused(shared):
    index = json.loads((shared / "corpus" / "index.json").read_text())
    assert len(index) > 30
    for entry in index:
        path = shared / "corpus" / entry["file"]
        if not entry["is_tree"]:
            words = f"{entry['components']} components" if entry["components"] > 1 else "cycle"
            with pytest.raises(engine.NotATreeError, match=words):
                engine.read(path)
            if entry["components"] > 1:
                assert len(engine.read(path, forest="join").tree) == entry["vertices"] + 1
            continue
        drawing = engine.read(path)
        tree = drawing.tree
        found = [
            len(tree),
            (tree.degrees == 1).sum(),
            tree.degrees.max(),
            drawing.dims,
            drawing.source.trees,
        ]
        keys = ("vertices", "leaves", "max_degree", "dims", "trees_in_file")
        assert found == [entry[key] for key in keys], entry["file"]


@pytest.mark.parametrize(
    "pair",
    [
        ("m4s_circular.graphml", "m4s_orthogonal.graphml"),
        ("derived_map4sci_sample-CG.gexf", "derived_map4sci_sample-DELG.gexf"),
    ],
)
def test_real_pairs_morph(shared, pair):
    morph = engine.plan(*(engine.read(shared / "corpus" / name) for name in pair))
    assert morph.report.crossing_free and not morph.report.tight


@pytest.mark.parametrize(
    ("name", "count"), [("hub_Forthnet.json", 10), ("d3_flare-pack.json", 124)]
)
def test_real_crossings_are_counted(shared, name, count):
    with pytest.raises(engine.DrawingError, match=f"has {count} crossings"):
        engine.plan(engine.read(shared / "corpus" / name))


def test_a_real_network_morphs_with_repair(shared):
    morph = engine.plan(engine.read(shared / "corpus" / "hub_Forthnet.json"), repair=True)
    assert morph.report.crossing_free and "Lifted 10 crossings" in morph.notes[0]
