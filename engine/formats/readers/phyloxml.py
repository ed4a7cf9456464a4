"""PhyloXML: clades within clades."""

from __future__ import annotations

from xml.etree.ElementTree import Element

from ...base.errors import FormatError
from ..assembly.graph import Graph, require_few
from ..assembly.request import Request
from ..assembly.values import color_from_bytes, key_of, optional_number
from ..text.xml_text import parse_xml, place

# Where a clade's name may stand, the most telling first.
_NAMES = (
    "name",
    "taxonomy/scientific_name",
    "taxonomy/common_name",
    "sequence/name",
    "taxonomy/code",
    "sequence/symbol",
)
_FACTS = ("confidence", "taxonomy/rank", "taxonomy/code", "taxonomy/scientific_name")


def read_phyloxml(text: str, request: Request) -> Graph:
    if not request.memo:
        request.memo["trees"] = parse_xml(text).findall("phylogeny")
    trees = request.memo["trees"]
    tree = trees[request.choose([_text(own, "name") for own in trees])]
    for relation in tree.findall("clade_relation"):
        request.notes.append(f"{place(relation)} and any others are no edges, and were left out.")
        break
    clades, parents, waiting = list[Element](), [], [(own, -1) for own in tree.findall("clade")]
    if not waiting:
        raise FormatError(f"{place(tree)} has no clade. Pick another tree (--tree).")
    while waiting:
        clade, parent = waiting.pop()
        waiting += [(child, len(clades)) for child in clade.findall("clade")[::-1]]
        clades.append(clade)
        parents.append(parent)
        require_few(len(clades))
    names = [next(filter(None, (_text(clade, path) for path in _NAMES)), "") for clade in clades]
    lengths = [optional_number(c.get("branch_length") or _text(c, "branch_length")) for c in clades]
    graph = Graph()
    graph.adopt(names, parents, lengths)
    graph.mark_phylogeny({"true": True, "false": False}.get(tree.get("rooted", "")))
    for vertex, clade, name, parent in zip(graph.vertices, clades, names, parents):
        color = color_from_bytes(
            *(_text(clade, f"color/{own}") for own in ("red", "green", "blue"))
        )
        # A colour goes for the whole clade, until another is given.
        vertex.label, vertex.color = name, color or graph.vertices[max(parent, 0)].color
        vertex.attributes = {
            **{key_of(path.rpartition("/")[2]): _text(clade, path) for path in _FACTS},
            **{
                key_of(own.get("ref", "").rpartition(":")[2]): (own.text or "").strip()
                for own in clade.findall("property")
            },
        }
    return graph


def _text(element: Element, path: str) -> str:
    return " ".join((element.findtext(path) or "").split())
