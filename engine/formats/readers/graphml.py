"""GraphML, as yEd, Gephi and networkx write it."""

import math
from xml.etree.ElementTree import Element

from ...base.errors import FormatError, counted
from ..assembly.attributes import flip_y, length_in, route_in, route_of, set_attributes
from ..assembly.graph import Graph, Vertex
from ..assembly.request import Request
from ..assembly.routes import Route
from ..assembly.values import as_color, as_number, normalised_key
from ..text.xml_text import parse_xml, place, required


def read_graphml(text: str, request: Request) -> Graph:
    document = parse_xml(text)
    graphs = document.findall("graph")
    top = graphs[request.choose_tree([element.get("id", "") for element in graphs])]
    for hyperedge in top.iter("hyperedge"):
        raise FormatError(f"{place(hyperedge)} cannot be part of a tree. Replace it with edges.")
    keys = _DataKeys(document)
    graph = Graph()
    graph.directed = top.get("edgedefault") != "undirected"
    graph.set_graph_attributes(keys.data_of(top))

    edges = [(e, required(e, "source"), required(e, "target")) for e in top.iter("edge")]
    connected = {end for _, *ends in edges for end in ends}
    groups = 0
    for node in top.iter("node"):
        name = required(node, "id")
        if node.find("graph") is not None and name not in connected:
            groups += 1
            continue
        vertex = graph.declare(name, place(node))
        set_attributes(vertex, keys.data_of(node))
        _apply_yed_shape(vertex, node)
    if groups:
        request.notes.append(f"Left out {counted(groups, 'group box', 'group boxes')}.")
    for edge, source, target in edges:
        data = keys.data_of(edge)
        graph.connect(source, target, length_in(data), route_in(data) or _yed_route(edge))
    return graph


class _DataKeys:
    def __init__(self, document: Element) -> None:
        self._names: dict[tuple[str, str], str] = {}
        self._defaults: dict[str, dict[str, object]] = {"graph": {}, "node": {}, "edge": {}}
        for key in document.findall("key"):
            name = normalised_key(key.get("attr.name") or required(key, "id"))
            for tag, defaults in self._defaults.items():
                if key.get("for", "all") in (tag, "all"):
                    self._names[tag, required(key, "id")] = name
                    if (default := key.findtext("default")) is not None and len(defaults) < 100:
                        defaults[name] = default

    def data_of(self, element: Element) -> dict[str, object]:
        values = dict(self._defaults[element.tag])
        for data in element.findall("data"):
            key = data.get("key", "")
            if len(data) == 0:
                values[self._names.get((element.tag, key)) or normalised_key(key)] = data.text or ""
        return values


def _apply_yed_shape(vertex: Vertex, node: Element) -> None:
    """Set a vertex's position, radius, label and colour from its yEd shape, if it has one."""
    parts: dict[str, Element] = {}
    for data in node.findall("data"):
        for part in data.iter():
            parts.setdefault(part.tag, part)
    box = parts.get("geometry", parts.get("rectd"))
    if box is not None and "x" in box.attrib and "y" in box.attrib:
        x, y, width, height = (
            as_number(box.get(name, "0"), f"{place(box)} has an attribute {name} that")
            for name in ("x", "y", "width", "height")
        )
        vertex.position = (x + width / 2, y + height / 2)  # yEd gives the top left corner
        vertex.radius = min(width, height) / 2 or math.nan
        flip_y(vertex)
    for tag in ("nodelabel", "label.text"):
        if tag in parts:
            vertex.label = (parts[tag].text or "").strip() or vertex.label
    if "fill" in parts:
        vertex.color = as_color(parts["fill"].get("color")) or vertex.color


def _yed_route(edge: Element) -> Route:
    """An edge's route from yEd's path points or yEd Live's bend locations, whose y is downward."""
    texts = [(point.get("x"), point.get("y")) for point in edge.iterfind("data//path/point")]
    texts += [bend.get("location", "").partition(",")[::2] for bend in edge.iterfind("data//bend")]
    return route_of(texts, is_downward=True)
