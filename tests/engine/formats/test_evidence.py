"""A reading needs evidence and accounts for the file. What we do not read is refused by name."""

import io
import zipfile

import numpy as np
import openpyxl
import pytest

import engine
from engine.formats.tables import xlsx


def read(text, **options):
    return engine.read(io.StringIO(text), **options)


def edges_of(drawing):
    names = [label or own for label, own in zip(drawing.tree.labels, drawing.tree.ids)]
    return " ".join(f"{names[a]}>{names[b]}" for a, b in drawing.tree.edges)


@pytest.mark.parametrize(
    "text",
    [
        "# A\n## B\n### C\n## D\n",
        "# A\n\n* **B**\n    1. [C](c.md)\n* D\n",
        "A\n- B\n  - C\n- D\n",
        "A\n    B\n        C\n    D\n",
        "A:\n  B:\n    C:\n  D:\n",
        "A\n1. B\n1.1. C\n2. D\n",
        "A\n|-- B\n|   `-- C\n`-- D\n\n2 directories, 2 files\n",
        "A\n+---B\n|   \\---C\n\\---D\n",
        "A,,\n,B,\n,,C\n,D,\n",
        "A -> B -> C;\nA → D;\n",
        '<opml><head><title>A</title></head><body><outline text="B"><outline text="C"/></outline>'
        '<outline text="D"/></body></opml>',
        '{"name": "A", "reports": [{"name": "B", "reports": [{"name": "C"}]}, {"name": "D"}]}',
        '{"val": "A", "left": {"val": "B", "right": {"val": "C"}}, "right": {"val": "D"}}',
        '{"A": {"B": ["C"], "D": null}}',
        '{"B": "A", "C": "B", "D": "A"}',
        '"id" "parent"\n"1" "A" NA\n"2" "B" "A"\n"3" "C" "B"\n"4" "D" "A"\n',
        "---\ntitle: x\n---\n# A\n- B\n  - C\n- D\n",
        "A\nI. B\nA. C\nII. D\n",
        "A\n•\tB\no\tC\n•\tD\n",
        "A\n===\n\nB\n---\n- C\n\n```\n# no\n```\nD\n---\n",
        "EMPNO,ENAME,JOB,MGR\n1,A,PRES,\n2,B,MANAGER,1\n3,C,CLERK,2\n4,D,CLERK,1\n",
        "Who,Role,Under\nA,CEO,\nB,Manager,A\nC,Dev,B\nD,Dev,A\n",
        "| Name | Manager |\n|---|---|\n| A | |\n| B | A |\n| C | B |\n| D | A |\n",
        "WBS,Task\n1,A\n1.1,B\n1.1.1,C\n1.2,D\n",
        "Level 1,Level 2,Level 3\nA,B,\n,,C\n,D,\n",
        '{"name": "A", "yes": {"name": "B", "no": "C"}, "no": "D"}',
        '{"id": {"0": "A", "1": "B", "2": "C", "3": "D"}, '
        '"parent": {"1": "A", "2": "B", "3": "A"}}',
        '{"A": {"parent": null}, "B": {"parent": "A"}, "C": {"parent": "B"}, "D": {"parent": "A"}}',
        "Employee,Title,Manager\nA,Chief,\nB,Lead,A\nC,Clerk,B\nD,Lead,A\n",
        "ID,Manager Name,Full Name,Manager ID\n1,,A,\n2,A,B,1\n3,B,C,2\n4,A,D,1\n",
    ],
)
def test_one_tree_as_people_write_it(text):
    assert edges_of(read(text)) == "A>B B>C A>D"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("# A\nSome prose.\n- B\n- C\n", "line 2: 'Some prose.'"),
        ("Staff list\nid,parent\na,\nb,a\n", "1 line above the table: 'Staff list'"),
        ("a b 1\nb c 2\n", "columns without a header: 3"),
        ("id,parent\na,\n# b,a\nc,a\n", "line 3 for a comment"),
        ('{"name": "a", "children": [{"name": "b", "pets": [{"name": "c"}]}]}', "under 'pets'"),
        ('{"meta": {"n": 1}, "tree": {"name": "a", "children": ["b"]}}', "beside the tree: 'meta'"),
        (
            "digraph { a -> b [label=yes]; a -> c [style=invis]; c [style=invis] }",
            "1 invisible edge",
        ),
    ],
)
def test_what_is_left_out_is_told(text, words):
    assert words in " ".join(read(text).notes)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("1,5,6\n2,6,1\n3,6,2\n4,5,7\n5,7,3\n6,7,4\n", "Two readings.*source=2 --column target=3"),
        ("name,boss,from,to\na,,x,y\nb,a,y,z\n", "Two readings.*--column parent=2"),
        ("- milk\n- eggs\n- tea\n", "Nothing in the file links"),
        ("A\n    B\n  C\n", "Line 3 is indented like none"),
        ("1 A\n1.1 B\n2.1 C\n", "2.1 does not follow 2"),
        ("city,people\nOslo,7\nRome,28\nBern,1\n", "No tree was recognised"),
        ("id,parent\na,\nb,A\n", "Correct or add"),
        ('{"debug": true, "paths": {"home": "here"}}', "holds no tree"),
        ("numpy==1.2\npandas>=2.0\n", "No tree was recognised"),
        ("[db]\nhost = x\nport = 5\n", "No tree was recognised"),
        ("x,y\n1,2\n2,4\n3,6\n4,8\n", "No tree was recognised"),
        ("Name,Title,Team\nAnn,Manager,Web\nBob,Dev,Web\n", "No tree was recognised"),
        ("def f(x):\n    if x:\n        return 1\n    return 2\n", "No tree was recognised"),
        ("init─┬─cron\n     └─sshd───bash\n", "pstree"),
        (">seq1\nACGTACGTACGT\n>seq2\nACGTACGTACGA\n", "FASTA.*IQ-TREE"),
        ("*Vertices 2\n1 a\n2 b\n*Edges\n1 2\n", "Pajek.*GraphML"),
        ("graph TD\n  A --> B\n", "Mermaid"),
        ("name: a\nchildren:\n  - name: b\n", "YAML.*JSON"),
        ("<!DOCTYPE html>\n<html><body/></html>", "web page"),
    ],
)
def test_a_refusal_names_the_cause_and_advises_no_forest(text, words):
    with pytest.raises(engine.InputError, match=words) as refusal:
        read(text)
    assert "--forest" not in str(refusal.value)


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("Germs\n  E. coli\n  B. subtilis\n", "Germs>E. coli Germs>B. subtilis"),
        ("Co\n  Lee, Ann\n    Wu, Bob\n  Ng, Cy\n", "Co>Lee, Ann Lee, Ann>Wu, Bob Co>Ng, Cy"),
        ("First Name,Last Name,Manager\nAnn,Lee,\nBob,Wu,Ann Lee\n", "Ann Lee>Bob Wu"),
        ("child,parent,child_name,parent_name\n2,1,Bob,Ann\n", "Ann>Bob"),
        ("parent,children\nA,B;C\nB,D;E\n", "A>B A>C B>D B>E"),
        ("Region,Land,City\nE,F,P\nE,F,L\nE,I,R\n", "E>F F>P F>L E>I I>R"),
        (",A,B,C\nA,0,1,1\nB,0,0,0\nC,0,0,0\n", "A>B A>C"),
        ("1,2,0.5\n3,4,2\n", "#3>0 #3>1 #4>2 #4>#3"),
    ],
)
def test_names_and_levels_stay_whole(text, edges):
    assert edges_of(read(text)) == edges


def test_the_option_that_a_refusal_names_picks_that_reading():
    drawing = read("1,5,6\n2,6,1\n3,6,2\n4,5,7\n5,7,3\n6,7,4\n", columns={"source": 2, "target": 3})
    assert edges_of(drawing) == "5>6 6>1 6>2 5>7 7>3 7>4"


def test_a_workbook_has_a_tree_on_each_sheet_and_a_limit(tmp_path, monkeypatch):
    book, path = openpyxl.Workbook(), tmp_path / "b.xlsx"
    for title, child in (("One", "x"), ("Two", 12345678901)):
        sheet = book.create_sheet(title)
        for row in (["id", None, "parent"], ["top"], [child, None, "top"]):
            sheet.append([None, *row])
    book.save(path)
    assert [edges_of(own) for own in engine.read_trees(path)] == ["top>x", "top>12345678901"]
    monkeypatch.setattr(xlsx, "MOST_FILE_BYTES", 1000)
    with pytest.raises(engine.FormatError, match="unpacks to more than the limit"):
        engine.read(path)
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("tree.nwk", "(a,b);")
    with pytest.raises(engine.FormatError, match="zip archive"):
        engine.read(path)


def test_parents_and_dicts_as_objects():
    assert edges_of(engine.from_object(np.array([-1, 0, 1, 0]), labels="ABCD")) == "A>B B>C A>D"
    assert edges_of(engine.from_object({1: {2: {3: {}}, 4: {}}})) == "1>2 2>3 1>4"
    assert len(engine.from_object([-1, *range(99_999)]).tree) == 100_000
    for wrong, words in (([-1, 5], "parent 5"), ("(a,b);", "use read"), (np.ones((3, 4)), "scipy")):
        with pytest.raises(engine.InputError, match=words):
            engine.from_object(wrong)


def test_a_dict_that_contains_itself_is_refused():
    loop = {"name": "a", "children": []}
    loop["children"].append(loop)
    with pytest.raises(engine.InputError, match="contains itself"):
        engine.from_object(loop)
