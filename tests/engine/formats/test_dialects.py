import gc
import json

import pytest

import engine
from engine.formats.assembly import graph, values
from engine.formats.tables import table


def edges_of(drawing):
    return " ".join(f"{drawing.tree.ids[a]}>{drawing.tree.ids[b]}" for a, b in drawing.tree.edges)


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        # Tables
        ("a,b\na,c\n", "a>b a>c"),
        ("0 1\n1 2\n", "0>1 1>2"),
        ("u v\nv w\n", "u>v v>w"),
        ("# edges\n1 2 {'weight': 3}\n1 3 {}\n", "1>2 1>3"),
        ("Oben,Unten\na,b\na,c\n", "a>b a>c"),
        ("Source,Target,Type,Id,Label\na,b,Directed,0,\nb,c,Directed,1,\n", "a>b b>c"),
        ("parent,child\n0,1\n1,2\n", "0>1 1>2"),
        ("id,parent_id\n1,0\n2,1\n", "1>2"),
        ("id,parent\n1,\n2,1.0\n3,1.0\n", "1>2 1>3"),
        ("id,parent\nNA,NULL\nb,NA\n", "NA>b"),
        ("No.,Name,Reports To\n1,a,\n2,b,a\n", "a>b"),
        ("Knoten;Eltern\na;\nb;a\nc;b\n", "a>b b>c"),
        ('sep=|\nid|parent\n"a|1"|\nb|"a|1"\n', "a|1>b"),
        ("path\nsrc/a.py\nsrc/b/c.py\n", "src>src/a.py src>src/b src/b>src/b/c.py"),
        ("Level 1,Level 2\na,b\na,c\n", "a>a/b a>a/c"),
        # DOT
        ("strict GRAPH { a -- {b; c} b -- d:p:n; a -- b }", "a>b a>c b>d"),
        (
            '/* x */ digraph "g" { "a" + "b" -> "c\\"d" // e -> f\n# 1\n "c\\"d" -> -1.5 }',
            'ab>c"d c"d>-1.5',
        ),
        (
            "digraph { rankdir=LR; subgraph s { a -> b } subgraph { c, d } -> e; b -> e [x=<<b>]</b>>] }",
            "a>b c>e d>e b>e",
        ),
        # GML, GEXF, NEXUS and SWC
        (
            'graph [ node [ id 1 label "a ] #" ] # node [ id 9 ]\n node [id 2] edge [source 1 target 2] ]',
            "1>2",
        ),
        (
            '<gexf><graph><nodes><node id="a"><nodes><node id="b"/></nodes></node><node id="c" pid="b"/></nodes></graph></gexf>',
            "a>b b>c",
        ),
        (
            "#nexus\nbegin taxa; taxlabels a b; end; [tree no=(x,y);] BEGIN TREES; TREE * t=(2,1)r; END;",
            "r>b r>a",
        ),
        ("2 3 1 0 0 1 1 # tip\n1 1 0 0 0 1 -1\n", "1>2"),
        # JSON
        ('{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 1, "target": 0}]}', "1>0"),
        ('{"nodes": ["a", "b"], "edges": [["a", "b"]]}', "a>b"),
        ('{"graph": {"nodes": {"a": {}, "b": {}}, "edges": [{"from": "a", "to": "b"}]}}', "a>b"),
        ('{"id": 1}\n{"id": 2, "parent": 1}\n', "1>2"),
        ('[{"id": "a", "children": ["b"]}, {"id": "b"}]', "a>b"),
        ('[["a", "b"], ["b", "c"]]', "a>b b>c"),
    ],
)
def test_dialects(write, text, edges):
    assert edges_of(engine.read(write("file", text))) == edges


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("id,parent\na,\nb,a\nb,c\n", "Line 4 repeats the id 'b'"),
        ("id,parent,x,y\na,,1,5,2\n", "Line 2 has 5 cells"),
        ('id,parent,x,y\na,,"1,234",2\n', "decimal mark or group thousands"),
        ("id,parent,x,y\na,,one,2\n", "x of vertex 'a' is 'one'"),
        ('id,parent\na,\n"b,a\nc,a\n', "Line 3.*quote"),
        ("id,parent\na,\nb,A\n", "refers to 'A'"),
        ("1 1 0 0 0 1 -1\n2 1 0 0 1 1 7\n", "line 2, the parent '7'"),
        ("digraph {\n a -> }", "line 2"),
        ("graph [\n node [ id 1 ]", "line 1 is never closed"),
        ("<graphml><graph>\n<node/></graph></graphml>", "node on line 2 has no id"),
        (
            '<!DOCTYPE g [<!ENTITY e "x">]><graphml><graph><node id="&e;"/></graph></graphml>',
            "never expanded",
        ),
        (
            '<!DOCTYPE g SYSTEM "g.dtd"><graphml><graph><node id="a">&e;</node></graph></graphml>',
            "never expanded",
        ),
        ("<svg/>", "an SVG picture"),
        (" \n", "empty"),
    ],
)
def test_refusals_name_the_cause(write, text, words):
    with pytest.raises(engine.InputError, match=words):
        engine.read(write("file", text))


def test_yed_boxes_give_centres_with_y_upward(write):
    text = """<graphml xmlns:y="y"><graph><node id="a"><data key="d"><y:ShapeNode>
    <y:Geometry x="10" y="20" width="4" height="8"/><y:Fill color="#FF0000"/>
    <y:NodeLabel>A<y:LabelModel/></y:NodeLabel></y:ShapeNode></data></node></graph></graphml>"""
    drawing = engine.read(write("t.graphml", text))
    assert drawing.positions.tolist() == [[12, -24, 0]]
    assert (drawing.tree.labels, drawing.tree.colors.tolist()) == (("A",), [[1, 0, 0]])


@pytest.mark.parametrize(
    "text",
    [
        "(A[&&NHX:C=0.0.255]);",
        "(A[&!color=#0000ff]);",
        "digraph { r; node [color=blue]; r -> A }",
        "id,parent,Colour\nr,,\nA,r,#00f\n",
        '{"name": "r", "children": [{"name": "A", "color": "rgb(0, 0, 255)"}]}',
    ],
)
def test_colours(write, text):
    colors = engine.read(write("file", text)).tree.colors
    assert colors[1].tolist() == [0, 0, 1] and str(colors[0, 0]) == "nan"


def test_longitude_and_latitude_and_missing_coordinates(write):
    text = "id,parent,Lat,Lon\na,,50,8\nb,a,48,2\n"
    assert engine.read(write("t.csv", text)).positions[:, :2].tolist() == [[8, 50], [2, 48]]
    partial = engine.read(write("t.csv", text + "c,a,,\n"))
    assert partial.dims == 0 and "Only 2 of 3 vertices have coordinates" in partial.notes[0]


@pytest.mark.parametrize("columns", [{"id": "B", "parent": "c"}, {"id": 2, "parent": 3}])
def test_columns_can_be_named(write, columns):
    path = write("t.csv", "A,B,C\n1,r,\n2,s,r\n")
    assert edges_of(engine.read(path, columns=columns)) == "r>s"
    with pytest.raises(engine.InputError, match="no column 'Z'"):
        engine.read(path, columns={"id": "Z"})


def test_one_of_several_trees(write):
    path = write("t.nex", "#NEXUS\nbegin trees; tree one = (a,b); tree the_other = (a,b,c); end;")
    assert "holds 2 trees" in engine.read(path).notes[0]
    assert [len(engine.read(path, tree=t).tree) for t in (0, "1", "one", "the other")] == [
        3,
        4,
        3,
        4,
    ]
    with pytest.raises(engine.InputError, match="0 'one', 1 'the other'"):
        engine.read(path, tree=2)


def test_a_forest_can_be_cut_down_or_joined(write):
    path = write("t.csv", "id,parent\nx,\nb,a\na,\nc,a\n")
    with pytest.raises(engine.NotATreeError, match="sizes 3, 1.*--forest largest.*--forest join"):
        engine.read(path)
    assert edges_of(engine.read(path, forest="largest")) == "a>b a>c"
    assert edges_of(engine.read(path, forest="join")) == "a>b a>c root>x root>a"


DEEP = 20_000


@pytest.mark.parametrize(
    "text",
    [
        '{"children": [' * DEEP + "{}" + "]}" * DEEP,
        "digraph {" + "{" * DEEP + "->".join(map(str, range(DEEP + 1))) + "}" * DEEP + "}",
        "<gexf><graph>"
        + "".join(f'<nodes><node id="{v}">' for v in range(DEEP + 1))
        + "</node></nodes>" * (DEEP + 1)
        + "</graph></gexf>",
    ],
    ids=["json", "dot", "gexf"],
)
def test_deep_nesting_is_read_up_to_the_limit(write, monkeypatch, text):
    assert len(engine.read(write("file", text)).tree) == DEEP + 1
    monkeypatch.setattr(values, "MOST_NESTING", 5000)
    with pytest.raises(engine.FormatError, match="limit of 5,000 levels"):
        engine.read(write("file", text))


@pytest.mark.parametrize(
    ("header", "row"),
    [("id,parent\n0,\n", "{1},{0}"), ("", "{0} {1}"), ("", "v{0} -> v{1}"), ("a\n", "a/{1}")],
)
def test_a_table_of_too_many_vertices_is_refused_before_it_is_read(header, row, write, monkeypatch):
    for module in (graph, table):
        monkeypatch.setattr(module, "MOST_VERTICES", 500)
    monkeypatch.delattr(table, "graph_from_rows")
    text = header + "\n".join(row.format(v // 2, v + 1) for v in range(2000))
    with pytest.raises(engine.FormatError, match="limit of 500 vertices"):
        engine.read(write("file", text))


def test_a_table_may_have_more_rows_than_the_limit_on_vertices(write, monkeypatch):
    for module in (graph, table):
        monkeypatch.setattr(module, "MOST_VERTICES", 2001)
    rows = (f"{v // 2},{v + 1},{v}.5\n{v + 1}.0,{v // 2}.0,{v}.25\n" for v in range(2000))
    text = "source,target,length\n" + "".join(rows)
    assert len(engine.read(write("file", text)).tree) == 2001 and gc.isenabled()


def test_limits_on_size_and_vertices(write, monkeypatch):
    huge = write("huge.nwk", "")
    with huge.open("wb") as file:
        file.truncate(1 << 30)
    with pytest.raises(engine.FormatError, match="limit of 256 MB"):
        engine.read(huge)
    monkeypatch.setattr(graph, "MOST_VERTICES", 10)
    for text in ("(" + "," * 20 + ");", json.dumps({"nodes": list(range(20)), "edges": []})):
        with pytest.raises(engine.FormatError, match="limit of 10 vertices"):
            engine.read(write("file", text))
