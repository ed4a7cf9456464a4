"""One drawing, in which edge a-b goes around the end of edge a-c's child, in each format."""

import numpy as np
import pytest

import engine

PLACES = {"a": (0, 0), "b": (40, 0), "c": (20, 10), "d": (20, -10)}
WAY = [(0, -20), (40, -20)]


def yed(routes, places=PLACES):
    nodes = "".join(
        f'<node id="{name}"><data key="d"><y:ShapeNode><y:Geometry x="{x - 1}" y="{-y - 1}" '
        'width="2" height="2"/></y:ShapeNode></data></node>'
        for name, (x, y) in places.items()
    )
    edges = "".join(
        f'<edge source="{a}" target="{b}"><data key="e"><y:PolyLineEdge><y:Path sx="0" sy="0">'
        + "".join(f'<y:Point x="{x}" y="{-y}"/>' for x, y in way)
        + "</y:Path></y:PolyLineEdge></data></edge>"
        for (a, b), way in routes.items()
    )
    return f'<graphml xmlns:y="y"><graph edgedefault="directed">{nodes}{edges}</graph></graphml>'


FILES = {
    "t.graphml": yed({"ab": WAY, "ac": [], "cd": []}),
    "t.gml": "graph [ directed 1 "
    + "".join(f'node [ id "{n}" graphics [ x {x} y {y} ] ] ' for n, (x, y) in PLACES.items())
    + 'edge [ source "a" target "b" graphics [ Line [ '
    + "".join(f"point [ x {x} y {y} ] " for x, y in [PLACES["a"], *WAY, PLACES["b"]])
    + '] ] ] edge [ source "a" target "c" ] edge [ source "c" target "d" ] ]',
    "t.dot": "digraph { "
    + "".join(f'{n} [pos="{x},{y}"]; ' for n, (x, y) in PLACES.items())
    + 'a -> b [pos="e,40,-1 0,-1 0,-25 \\\n40,-25 40,-2"]; '
    + 'a -> c [pos="2,1 4,2 6,3 18,9"]; c -> d }',
}


@pytest.mark.parametrize("name", FILES)
def test_bends_are_kept_on_request_and_named_in_the_refusal(write, name):
    file = write(name, FILES[name])
    straight, bent = engine.read(file), engine.read(file, bends=True)
    assert (straight.positions == bent.positions).all() and not len(straight.bends.edges)
    assert "Straightened 1 edge" in straight.notes[0] and not bent.notes
    with pytest.raises(engine.DrawingError, match="only when straightened.*--bends"):
        engine.plan(straight)
    assert set(bent.bends.edges) == {0} and engine.plan(bent).report.crossing_free
    if name == "t.dot":
        assert len(bent.bends.edges) > 5 and bent.bends.points[:, 1].min() == pytest.approx(-19.125)
    else:
        assert bent.bends.points[:, :2].tolist() == [list(point) for point in WAY]


@pytest.mark.parametrize("count", [2, 5, 6, 30])
def test_an_org_chart_whose_edges_share_a_bar(write, count):
    places = {"boss": (0, 0), **{f"n{i}": (30 * (i - count // 2), -40) for i in range(count)}}
    routes = {("boss", name): [(0, -20), (x, -20)] for name, (x, y) in places.items() if y}
    chart = engine.read(write("t.graphml", yed(routes, places)), bends=True)
    morph = engine.plan(chart, engine.layout(chart, "circular"), "glide")
    assert not morph.report.tight and "side by side" in morph.notes[0] and len(morph.notes) == 1


@pytest.mark.parametrize("suffix", [".json", ".graphml"])
def test_our_own_files_keep_their_bends_unasked(tmp_path, suffix):
    drawing = engine.layout(engine.example(vertices=12)[0].tree, "circular")
    for own in (drawing, drawing.subdivided()):
        own.save(tmp_path / f"t{suffix}")
        again = engine.read(tmp_path / f"t{suffix}")
        assert (
            again.tree.ids == drawing.tree.ids and (again.bends.edges == drawing.bends.edges).all()
        )
        assert np.allclose(again.bends.points, drawing.bends.points)


def test_a_saved_dendrogram_keeps_its_scale_and_its_lengths(write, tmp_path):
    neuron = engine.read(write("n.swc", "1 1 0 0 0 1 -1\n2 3 3 4 0 1 1\n3 3 3 4 2 1 2\n"))
    engine.layout(neuron, "phylogram").save(tmp_path / "n.graphml")
    again = engine.read(tmp_path / "n.graphml")
    assert again.scale == pytest.approx(10 / 7) and again.tree.lengths.tolist() == [5, 2]
