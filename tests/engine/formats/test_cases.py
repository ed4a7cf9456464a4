"""Files of the kinds that are easily misread. `expected.json` has the model-labelled answers."""

import json

import numpy as np
import pytest

import engine
from tests.support import ROOT

CASES = ROOT / "tests" / "cases" / "reading"
EXPECTED = json.loads((CASES / "expected.json").read_text("utf-8"))


@pytest.mark.parametrize("name", EXPECTED)
@pytest.mark.parametrize("has_suffix", [True, False])
def test_each_is_read_rightly_or_refused_by_name(write, name, has_suffix):
    expected, path = (
        EXPECTED[name],
        write(name if has_suffix else "file", (CASES / name).read_bytes()),
    )
    if "refusal" in expected:
        with pytest.raises(engine.InputError) as refusal:
            engine.read(path)
        message = str(refusal.value).removeprefix(str(path))
        assert any(word in message for word in expected["refusal"]) and "--forest" not in message
        return
    drawing = engine.read(path)
    tree = drawing.tree
    names = {label or own for label, own in zip(tree.labels, tree.ids)}
    found = {
        "vertices": len(tree),
        "leaves": (tree.degrees == 1).sum(),
        "dims": drawing.dims,
        "names": [own for own in expected.get("names", ()) if own in names],
        "not_names": [own for own in expected.get("not_names", ()) if own not in names],
        "lengths": tree.lengths is not None and np.sort(tree.lengths).tolist(),
    }
    assert {key: found[key] for key in expected} == expected


def test_public_phyloxml_and_nexml_give_their_figures(shared):
    index = json.loads((shared / "corpus-xml" / "index.json").read_text())
    assert len(index) == 8
    for entry in index:
        drawing = engine.read(shared / "corpus-xml" / entry["file"])
        tips = (engine.decompose(drawing.tree).size == 1).sum()
        found = drawing.source.format, len(drawing.tree), tips
        assert found == (entry["format"], entry["vertices"], entry["tips"]), entry["file"]
