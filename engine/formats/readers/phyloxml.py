"""PhyloXML: clades within clades."""

from xml.etree.ElementTree import Element

from ...base.errors import FormatError
from ..assembly.graph import Graph, require_vertex_limit
from ..assembly.request import Request
from ..assembly.values import color_from_bytes, normalised_key, optional_number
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
_ATTRIBUTES = ("confidence", "taxonomy/rank", "taxonomy/code", "taxonomy/scientific_name")


def read_phyloxml(text: str, request: Request) -> Graph:
    if not request.cache:
        request.cache["trees"] = parse_xml(text).findall("phylogeny")
    trees = request.cache["trees"]
    tree = trees[request.choose_tree([_text(element, "name") for element in trees])]
    if (relation := tree.find("clade_relation")) is not None:
        request.notes.append(f"{place(relation)} and any others are no edges, and were left out.")
    clades, parents, waiting = list[Element](), [], [(top, -1) for top in tree.findall("clade")]
    if not waiting:
        raise FormatError(f"{place(tree)} has no clade. Pick another tree (--tree).")
    while waiting:
        clade, parent = waiting.pop()
        waiting += [(child, len(clades)) for child in clade.findall("clade")[::-1]]
        clades.append(clade)
        parents.append(parent)
        require_vertex_limit(len(clades))
    names = [next(filter(None, (_text(clade, path) for path in _NAMES)), "") for clade in clades]
    lengths = [optional_number(c.get("branch_length") or _text(c, "branch_length")) for c in clades]
    graph = Graph.of_hierarchy(names, parents, lengths)
    graph.mark_phylogeny({"true": True, "false": False}.get(tree.get("rooted", "")))
    for vertex, clade, name, parent in zip(graph.vertices, clades, names, parents):
        color = color_from_bytes(*(_text(clade, f"color/{c}") for c in ("red", "green", "blue")))
        # A colour goes for the whole clade, until another is given.
        vertex.label, vertex.color = name, color or graph.vertices[max(parent, 0)].color
        values = [(path.rpartition("/")[2], _text(clade, path)) for path in _ATTRIBUTES]
        for tag in clade.findall("property"):
            values.append((tag.get("ref", "").rpartition(":")[2], (tag.text or "").strip()))
        vertex.attributes = {normalised_key(key): value for key, value in values}
    return graph


def _text(element: Element, path: str) -> str:
    return " ".join((element.findtext(path) or "").split())
