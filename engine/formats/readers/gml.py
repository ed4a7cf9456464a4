"""GML, the Graph Modelling Language: nested lists of keys and values."""

from __future__ import annotations

import html
import re

from ...base.errors import FormatError, quoted
from ..assembly.attributes import flip_y, length_in, route_of, set_attributes
from ..assembly.graph import Graph, require_vertex_limit
from ..assembly.request import Request
from ..assembly.values import as_text, limit_depth, normalised_key
from ..text.decoding import syntax_error

# A backslash before a quote is not in the specification, but some programs escape that way.
# So it is an escape unless what follows could follow the end of a value.
_AFTER_VALUE = r"""[ \t]*(?:\n|\]|\Z)|[ \t]+[A-Za-z]\w*[ \t]+(?:-?[\d.]+\s|\[|"(?![\s\]]))"""
_TOKEN = re.compile(rf"""#[^\n]*|"(?:[^"\\]|\\"(?!{_AFTER_VALUE})|\\)*?"|[\[\]"]|[^\s\[\]"]+""")
_ENTITY = re.compile(r"&#?\w{1,32};")
_DOWNWARD_Y = ("yfiles", "cytoscape")  # creators that write screen coordinates


class _Block:
    """What stands between a pair of brackets: plain `values`, and further `lists`, by key."""

    def __init__(self, line: int) -> None:
        self.line = line
        self.values: dict[str, object] = {}
        self.lists: dict[str, list[_Block]] = {}

    def first(self, key: str) -> _Block:
        return self.lists.get(key, [_Block(self.line)])[0]

    def required(self, kind: str, key: str) -> str:
        if key not in self.values:
            raise FormatError(f"The {kind} on line {self.line} has no {key}. Add one.")
        return as_text(self.values[key])


def read_gml(text: str, request: Request) -> Graph:
    document = _parse(text)
    graphs = document.lists.get("graph", [])
    names = [as_text(block.values.get("name") or block.values.get("label")) for block in graphs]
    top = graphs[request.choose_tree(names)]
    creator = as_text(document.values.get("creator")).lower()
    is_downward = any(program in creator for program in _DOWNWARD_Y)
    graph = Graph()
    graph.directed = top.values.get("directed") == "1"
    blocks = top.lists.get("edge", [])
    edges = [(e, e.required("edge", "source"), e.required("edge", "target")) for e in blocks]
    connected = {end for _, *ends in edges for end in ends}
    for node in top.lists.get("node", []):
        name = node.required("node", "id")
        if node.values.get("isgroup") == "1" and name not in connected:
            continue  # one of yEd's group boxes
        vertex = graph.declare(name, f"The node on line {node.line}")
        graphics = node.first("graphics")
        set_attributes(vertex, {"label": node.first("labelgraphics").values.get("text")})
        for source in (node, graphics, graphics.first("center")):
            set_attributes(vertex, source.values)
        if is_downward:
            flip_y(vertex)
    for edge, source_id, target_id in edges:
        points = edge.first("graphics").first("line").lists.get("point", ())
        route = route_of(((p.values.get("x"), p.values.get("y")) for p in points), is_downward)
        graph.connect(source_id, target_id, length_in(edge.values), route)
    return graph


def _parse(text: str) -> _Block:
    opened = [_Block(1)]
    key, line, counted_to = None, 1, 0
    for token in _TOKEN.finditer(text):
        word, current = token[0], opened[-1]
        if word.startswith("#"):
            continue
        if word == '"':
            raise syntax_error(text, token.start(), "a string never ends. Add the closing quote")
        if key is None and word == "]" and len(opened) > 1:
            opened.pop()
        elif key is None and (word[0].isalpha() or word[0] == "_"):
            key = normalised_key(word)
        elif key is None or word == "]":
            expected = "a key" if key is None else f"the value of {quoted(key)}"
            complaint = f"{quoted(word)} stands where {expected} should. Quote text that has blanks"
            raise syntax_error(text, token.start(), complaint)
        elif word == "[":
            line, counted_to = line + text.count("\n", counted_to, token.start()), token.start()
            opened.append(_Block(line))
            current.lists.setdefault(key, []).append(opened[-1])
            limit_depth(len(opened))
            require_vertex_limit(len(current.lists.get("node", ())))
            key = None
        else:
            _store_value(current.values, key, word)
            key = None
    if len(opened) > 1:
        raise FormatError(f"The '[' on line {opened[-1].line} is never closed. Add the ']'.")
    return opened[0]


def _store_value(values: dict[str, object], key: str, word: str) -> None:
    if word.startswith('"'):
        word = _ENTITY.sub(lambda entity: html.unescape(entity[0]), word[1:-1].replace('\\"', '"'))
    if key not in values:
        values[key] = word
    elif key == "pos":  # networkx writes a tuple by repeating its key
        values[key] = f"{values[key]} {word}"[:200]
