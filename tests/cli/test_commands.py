import json

import pytest

import engine
from tests.support import node_link, polemorph

POINTS = {"a": (-1, 0), "b": (1, 0), "c": (0, 1), "d": (0, 2)}
EDGES = ["ab", "bc", "cd"]


def test_info_plan_and_verify(write, tmp_path):
    tree, morph = write("t.nwk", "((A,B),(C,D,E));"), tmp_path / "m.npz"
    info = json.loads(polemorph("info", tree, "--json").stdout)
    expected = {"vertices": 8, "edges": 7, "leaves": 5, "max_degree": 4, "dims": 0, "strahler": 3}
    assert expected.items() <= info.items()
    planned = json.loads(polemorph("plan", tree, "--to", "radial", "-o", morph, "--json").stdout)
    verified = polemorph("verify", morph, "--json")
    assert verified.returncode == 0 and json.loads(verified.stdout) == planned
    assert planned["crossing_free"] is True and planned["clearance"] > 0
    assert planned["steps"] == engine.load(morph).steps


def test_what_was_not_verified_is_not_called_crossing_free(write, tmp_path):
    result = polemorph(
        "plan", write("t.nwk", "(A,B);"), "--no-verify", "-o", tmp_path / "m.json", "--json"
    )
    assert result.returncode == 0 and json.loads(result.stdout)["crossing_free"] is None


def test_a_crossing_gives_status_1_and_its_place(tmp_path):
    start, end = engine.example("spirals")
    engine.Morph(start.tree, [start.positions, end.positions]).save(tmp_path / "m.npz")
    result = polemorph("verify", tmp_path / "m.npz", "--json")
    facts = json.loads(result.stdout)
    assert (result.returncode, facts["crossing_free"], facts["crossing"]["time"]) == (1, False, 0.5)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (node_link(POINTS, [*EDGES, "ca"]), "cycle"),
        (node_link(POINTS, EDGES[:2]), "forest"),
        (node_link(POINTS, ["ab", "bc", "bd"]), "different trees"),
        (node_link({**POINTS, "d": (0, -1)}, EDGES), "'a'-'b' crosses edge 'c'-'d'"),
        (node_link({**POINTS, "d": (float("nan"), 0)}, EDGES), "NaN or infinite at 'd'"),
        ('{"nodes": [\n{"id": }', "line 2"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "a PNG picture"),
        (None, "no such file"),
    ],
)
def test_bad_input_gives_status_2_one_line_and_no_file(write, tmp_path, content, words):
    good = write("good.json", node_link(POINTS, EDGES))
    bad = write("bad.json", content) if content else tmp_path / "absent.json"
    before = set(tmp_path.iterdir())
    result = polemorph("plan", good, bad, "-o", tmp_path / "m.npz", "--json")
    assert (result.returncode, result.stdout) == (2, "")
    assert words in result.stderr and result.stderr.count("\n") == 1
    assert set(tmp_path.iterdir()) == before


@pytest.mark.parametrize("output", ["t.json", "m.txt", "absent/m.npz", "."])
def test_a_bad_output_is_refused_and_the_input_kept(write, tmp_path, output):
    source = write("t.json", node_link(POINTS, EDGES))
    assert polemorph("plan", source, "-o", tmp_path / output).returncode == 2
    assert source.read_text() == node_link(POINTS, EDGES)


def test_the_paper_is_refused_in_float32_but_exported_exactly(write, tmp_path):
    start, _ = engine.example("random", 200)
    points = dict(zip(start.tree.ids, start.positions.tolist()))
    source = write("t.json", node_link(points, start.tree.edges.tolist()))
    command = ("plan", source, "--method", "paper", "-o", tmp_path / "m.json")
    refused = polemorph(*command)
    assert refused.returncode == 1 and "bits" in refused.stderr and "dance" in refused.stderr
    assert not (tmp_path / "m.json").exists()
    assert polemorph(*command, "--exact").returncode == 0
    assert json.loads(polemorph("verify", tmp_path / "m.json", "--json").stdout)["crossing_free"]


def test_reading_and_layout_options(write, tmp_path):
    table = write("t.txt", "Кто;Чей\nа;\nб;а\nв;а\nг;\n".encode("cp1251"))
    reading = (
        "--encoding",
        "cp1251",
        "--column",
        "id=Кто",
        "--column",
        "parent=Чей",
        "--forest",
        "largest",
    )
    result = polemorph(
        "convert", table, *reading, "--to-order", "mirrored", "-o", tmp_path / "t.graphml"
    )
    assert result.returncode == 0 and "Took the largest" in result.stderr
    drawing = engine.read(tmp_path / "t.graphml")
    assert drawing.tree.ids == tuple("абв") and drawing.positions[:, 0].tolist() == [0, 5, -5]


def test_two_trees_of_one_file(write, tmp_path):
    trees = write("t.nwk", "((A,B),C,D);\n(C,D,(B,A));\n((A,C),B,D);\n")
    statuses = [
        polemorph("plan", trees, "--end-tree", n, "-o", tmp_path / "m.npz").returncode for n in "12"
    ]
    assert statuses == [0, 2]


def test_roots_directions_and_the_trees_own_count(write, tmp_path):
    tree, file = write("t.nwk", "((A:1,B:2):1,(C:1,D:3):2);"), tmp_path / "m.npz"
    layouts = (
        "--from",
        "phylogram",
        "--from-direction",
        "down",
        "--to",
        "cladogram",
        "--to-root",
        "C",
    )
    result = polemorph("plan", tree, *layouts, "-o", file, "--json")
    morph = engine.load(file)
    assert json.loads(result.stdout)["vertices"] == 7 < len(morph.tree)
    first, last = morph.keyframes[[0, -1]]
    assert first[0, 1] == first[:, 1].max() and last[:, 0].argmin() == morph.tree.index("C")


def test_changes_are_offered_summed_up_and_played_in_turn(write, tmp_path):
    trees, morph = (
        write("t.nwk", "((A,B),(C,D));((A,B),(C,(D,E)));(((A,B),E),(C,D));"),
        tmp_path / "m.npz",
    )
    refused = polemorph("plan", trees, "--end-tree", "1", "-o", morph)
    assert refused.returncode == 2 and "--changes" in refused.stderr
    assert (
        "'E' arrived"
        in polemorph("plan", trees, "--end-tree", "1", "--changes", "-o", morph).stdout
    )
    polemorph("plan", trees, "--tree", "all", "--to", "cladogram", "-o", morph)
    first, second = json.loads(polemorph("verify", morph, "--json").stdout)["changes"]
    assert (first["arrived"], first["pieces"], len(second["moved"])) == (["E"], 1, 1)
    stored = engine.load(morph)
    assert all(stored.drawing_at(stop).tree.bends.any() for stop in stored.stops)
