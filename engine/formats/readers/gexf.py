"""GEXF, Gephi's format, in any version."""

from xml.etree.ElementTree import Element

from ..assembly.attributes import POSITION_KEYS, length_in, set_attributes
from ..assembly.graph import Graph
from ..assembly.request import Request
from ..assembly.values import normalised_key
from ..text.xml_text import parse_xml, place, required


def read_gexf(text: str, request: Request) -> Graph:
    graphs = parse_xml(text).findall("graph")
    top = graphs[request.choose_tree([element.get("name", "") for element in graphs])]
    graph = Graph()
    graph.directed = top.get("defaultedgetype") == "directed"
    node_columns, edge_columns = _AttributeColumns(top, "node"), _AttributeColumns(top, "edge")

    hierarchy = []
    for node in top.iter("node"):
        vertex = graph.declare(required(node, "id"), place(node))
        values, visual = node_columns.values_of(node), _visual_attributes(node)
        if "x" in visual:  # then columns such as x mean something else
            values = {key: value for key, value in values.items() if key not in POSITION_KEYS}
        set_attributes(vertex, values)
        set_attributes(vertex, visual)
        parents = [node.get("pid"), *(tag.get("for") for tag in node.findall("parents/parent"))]
        hierarchy += [(parent, vertex.id) for parent in parents if parent is not None]
        hierarchy += [(vertex.id, required(child, "id")) for child in node.findall("nodes/node")]
    for edge in top.iter("edge"):
        length = length_in(edge_columns.values_of(edge))
        graph.connect(required(edge, "source"), required(edge, "target"), length)
    if not graph.edges:  # then the nesting of the nodes is the tree
        graph.directed = True
        for parent, child in hierarchy:
            if parent in graph:
                graph.connect(parent, child)
    return graph


class _AttributeColumns:
    def __init__(self, top: Element, kind: str) -> None:
        columns = top.findall(f"attributes[@class='{kind}']/attribute")
        self._names = {c.get("id"): normalised_key(c.get("title", "")) for c in columns}
        self._defaults = {self._names[c.get("id")]: c.findtext("default") for c in columns[:100]}

    def values_of(self, element: Element) -> dict[str, object]:
        values: dict[str, object] = dict(self._defaults)
        for value in element.findall("attvalues/attvalue"):
            column = value.get("for", value.get("id", ""))  # "id" is from version 1.0
            values[self._names.get(column) or normalised_key(column)] = value.get("value")
        return values


def _visual_attributes(node: Element) -> dict[str, object]:
    visual: dict[str, object] = {"label": node.get("label")}
    for part in node:
        if part.tag == "position":
            visual |= {axis: part.get(axis) for axis in "xyz"}
        elif part.tag == "size":
            visual["radius"] = part.get("value")
        elif part.tag == "color":
            visual["color"] = part.get("hex") or f"rgb({','.join(part.get(c, '') for c in 'rgb')})"
    return visual
