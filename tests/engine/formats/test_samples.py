"""One tree in every format, saved again in the ways that people save files."""

import random
import re

import numpy as np
import pytest

import engine
from tests.support import ROOT

SAMPLES = {
    path.name: path.read_text("utf-8") for path in sorted((ROOT / "tests" / "samples").iterdir())
}
TABLES = [name for name in SAMPLES if name.endswith("sv")]
EDGES = {("root", "inner"), ("inner", "Müller"), ("inner", "São Paulo"), ("root", "Café")}
POINTS = [[0, 0], [-1.5, -1], [-2.25, -2], [-0.5, -2], [1250.5, -1]]
LENGTHS = [0.5, 1.5, 2.25, 3.125]


def assert_is_the_sample(drawing, name):
    tree = drawing.tree
    names = [label or vertex for label, vertex in zip(tree.labels, tree.ids)]
    if name.endswith(".swc"):
        names = ["root", "inner", "Müller", "São Paulo", "Café"]
    assert {(names[a], names[b]) for a, b in tree.edges} == EDGES and names[tree.root] == "root"
    if name.endswith((".nwk", ".nex", "paths.csv", ".tsv", ".md", "xml")):
        assert drawing.dims == 0
    else:
        assert sorted(drawing.positions[:, :2].tolist()) == sorted(POINTS)
    if not name.endswith((".swc", ".gexf", "paths.csv", ".md")):
        assert sorted(tree.lengths) == LENGTHS


@pytest.mark.parametrize("name", SAMPLES)
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\n\n"])
def test_any_encoding_and_line_end(write, name, encoding, line_end):
    drawing = engine.read(write(name, SAMPLES[name].replace("\n", line_end).encode(encoding)))
    assert_is_the_sample(drawing, name)
    assert any("1252" in note for note in drawing.notes) == (encoding == "cp1252")


@pytest.mark.parametrize("name", SAMPLES)
@pytest.mark.parametrize("suffix", ["", ".txt", ".csv", ".nwk", ".json"])
def test_a_misleading_suffix(write, name, suffix):
    assert_is_the_sample(engine.read(write(f"file{suffix}", SAMPLES[name])), name)


@pytest.mark.parametrize("name", [name for name in SAMPLES if name != "outline.md"])
@pytest.mark.parametrize(
    "title", ["My tree\n", "Results, final (2026)\nby the lab\n\n", "# a note\n"]
)
def test_title_rows(write, name, title):
    assert_is_the_sample(engine.read(write(name, title + SAMPLES[name])), name)


@pytest.mark.parametrize("name", [*TABLES, "tree.swc", "tree.nwk"])
def test_semicolons_and_decimal_commas(write, name):
    text = SAMPLES[name] if name == "tree.nwk" else re.sub(r",|\t|(?<=\d) ", ";", SAMPLES[name])
    assert_is_the_sample(engine.read(write(name, re.sub(r"(\d)\.(\d)", r"\1,\2", text))), name)


@pytest.mark.parametrize("name", TABLES)
def test_upper_case_headers_empty_rows_and_children_first(write, name):
    header, *rows = SAMPLES[name].splitlines()
    empty = re.sub(r"[^,\t]", "", header)
    text = "\n".join([empty, header.upper(), empty, *reversed(rows), empty])
    assert_is_the_sample(engine.read(write(name, text)), name)


def test_a_code_page_that_cannot_be_told_needs_naming(write):
    path = write("t.nwk", "(Кошка,Собака);".encode("cp1251"))
    with pytest.raises(engine.FormatError, match="Line 1 is in a legacy code page.*--encoding"):
        engine.read(path)
    assert engine.read(path, encoding="cp1251").tree.labels[1] == "Кошка"


@pytest.mark.parametrize("name", SAMPLES)
def test_fuzzing_gives_a_tree_or_our_own_error(write, name):
    generator = random.Random(name)
    pieces = re.findall(r"\w+|\W", SAMPLES[name])
    junk = [
        *pieces,
        *"\"'[](){}<>&#\\:;,=\n\t",
        "nan",
        "1e999",
        "null",
        "-1",
        "[]",
        "{}",
        "²",
        "9" * 5000,
    ]
    outcomes = set()
    for _ in range(400):
        mutant = list(pieces)
        for _ in range(generator.randint(1, 4)):
            at = generator.randrange(len(mutant) + 1)
            mutant[at : at + generator.choice((0, 1, 1, 9))] = generator.choices(
                junk, k=generator.randrange(3)
            )
        try:
            drawing = engine.read(
                write(name, "".join(mutant)), forest=generator.choice(["refuse", "join", "largest"])
            )
            assert len(drawing.tree.edges) == len(drawing.tree) - 1
            assert drawing.positions is None or np.isfinite(drawing.positions).all()
            outcomes.add("tree")
        except engine.InputError:
            outcomes.add("error")
    assert outcomes == {"tree", "error"}
