"""Graphviz's DOT language. Open subgraphs are kept on a list, so that nothing recurses."""

from collections import Counter
from dataclasses import dataclass, field
from itertools import pairwise, product

import numpy as np

from ...base.errors import counted, quoted
from ..assembly.attributes import set_attributes
from ..assembly.graph import Graph, require_vertex_limit
from ..assembly.request import Request
from ..assembly.routes import Route, along_bezier
from ..assembly.values import as_color, limit_depth, maybe_number, optional_number
from ..text.decoding import syntax_error
from .dot_tokens import END, ID, Token, plain_label, tokens

_USED = {"label", "pos", "color", "fillcolor", "shape", "len", "length", "group", "class", "style"}
_EDGE_LABELS = {"label", "headlabel", "taillabel"}
Attributes = dict[str, Token]


def read_dot(text: str, request: Request) -> Graph:
    parser = _Parser(text)
    graphs = []
    while parser.token.kind != END:
        graphs.append(parser.graph())
    _, graph, notes = graphs[request.choose_tree([name for name, _, _ in graphs])]
    request.notes += notes
    return graph


def _route(spline: str) -> Route:
    """The points along an edge's spline of x,y control points, without arrow tips (s and e)."""
    route: list[tuple[float, ...]] = []
    for part in spline.split(";"):
        words = [word.split(",") for word in part.split() if not word.startswith(("s,", "e,"))]
        points = [[maybe_number(number) for number in word[:2]] for word in words]
        if len(points) % 3 == 1 and all(len(point) == 2 and None not in point for point in points):
            with np.errstate(all="ignore"):
                route += along_bezier(np.array(points))
    return route


def _is_invisible(attributes: Attributes) -> bool:
    return "style" in attributes and "invis" in attributes["style"].text


@dataclass
class _Scope:
    """A graph or subgraph. Its nodes are those mentioned from index `first` on."""

    first: int
    defaults: dict[str, Attributes]
    name: str = ""
    chain: list[range] = field(default_factory=list)  # the ends of the statement so far


class _Parser:
    def __init__(self, text: str) -> None:
        self._text, self._tokens = text, tokens(text)
        self.token = next(self._tokens)

    def graph(self) -> tuple[str, Graph, list[str]]:
        """Parse the next graph, and return its name, the graph, and notes on what was left out."""
        self._graph = Graph()
        self._nodes: dict[str, Attributes] = {}
        self._mentions: list[str] = []
        self._members: dict[str, dict[str, None]] = {}  # of the subgraphs that have a name
        self._edges: list[tuple[str, str, float, Route]] = []
        self._left_out = Counter[str]()
        self._accept("strict")
        self._graph.directed = self._expect("graph", "digraph").kind == "digraph"
        name = self._parse_id().text if self.token.kind == ID else ""
        self._expect("{")
        scopes = [_Scope(0, {"node": {}, "edge": {}, "graph": {}})]
        while scopes:
            self._parse_statement_part(scopes)
        self._accept(";")
        # What is invisible only steers the layout, unless it is where visible edges meet.
        joined = {end for edge in self._edges for end in edge[:2]}
        for node, attributes in self._nodes.items():
            if _is_invisible(attributes) and node not in joined:
                self._left_out["invisible node"] += 1
            else:
                self._add_vertex(node, attributes)
        for edge in self._edges:
            self._graph.connect(*edge)
        counts = [counted(count, kind) for kind, count in self._left_out.items() if count]
        return name, self._graph, [f"Left out {' and '.join(counts)}."] * bool(counts)

    def _parse_statement_part(self, scopes: list[_Scope]) -> None:
        """Parse one step: a subgraph's opening or closing, a list of nodes, or some defaults."""
        scope = scopes[-1]
        if self.token.kind in ("subgraph", "{"):
            is_named = self._accept("subgraph") and self.token.kind == ID
            name = self._parse_id().text if is_named else ""
            self._expect("{")
            scopes.append(_Scope(len(self._mentions), dict(scope.defaults), name))
            self._mentions += self._members.get(name, ())
            limit_depth(len(scopes))
        elif self.token.kind == ID or scope.chain:
            self._parse_node_list(scope)
        elif self._accept("}"):
            scopes.pop()
            if scope.name:
                self._members[scope.name] = dict.fromkeys(self._mentions[scope.first :])
            if scopes:
                self._continue_statement(scopes[-1], scope.first, is_node=False)
        elif not (self._accept(";") or self._accept(",")):
            kind = self._expect("node", "edge", "graph", "}").kind
            scope.defaults[kind] = scope.defaults[kind] | self._parse_attributes()

    def _parse_node_list(self, scope: _Scope) -> None:
        first = len(self._mentions)
        while True:
            name = self._parse_id().text
            if not scope.chain and self._accept("="):  # an attribute of the graph
                self._parse_id()
                return
            while self._accept(":"):  # a port
                self._parse_id()
            self._nodes.setdefault(name, scope.defaults["node"])
            require_vertex_limit(len(self._nodes))
            self._mentions.append(name)
            if not self._accept(",") or self.token.kind != ID:
                return self._continue_statement(scope, first, is_node=True)

    def _continue_statement(self, scope: _Scope, first: int, is_node: bool) -> None:
        """After a node or a subgraph, take an edge operator, or else complete the statement."""
        scope.chain.append(range(first, len(self._mentions)))
        if self._accept("->") or self._accept("--"):
            return
        chain, scope.chain = scope.chain, []
        attributes = self._parse_attributes()
        if len(chain) == 1:
            for name in self._mentions[first:] if is_node else ():
                self._nodes[name] = self._nodes[name] | attributes
            return
        attributes = scope.defaults["edge"] | attributes
        length = attributes.get("len") or attributes.get("length")
        route = _route(attributes["pos"].text) if "pos" in attributes else ()
        has_label = any(attributes[key].text for key in _EDGE_LABELS & attributes.keys())
        ends = (dict.fromkeys(self._mentions[span.start : span.stop]) for span in chain)
        for tails, heads in pairwise(ends):
            for tail, head in product(tails, heads):
                if _is_invisible(attributes):
                    self._left_out["invisible edge"] += 1
                    continue
                self._left_out["edge label"] += has_label
                self._edges.append((tail, head, optional_number(length and length.text), route))
                require_vertex_limit(len(self._edges) // 4)

    def _parse_attributes(self) -> Attributes:
        attributes = {}
        while self._accept("["):
            while not self._accept("]"):
                name = self._parse_id().text.lower()
                value = self._parse_id() if self._accept("=") else None
                if value and name in _USED | _EDGE_LABELS:
                    attributes[name] = value
                if not self._accept(","):
                    self._accept(";")
        return attributes

    def _add_vertex(self, name: str, attributes: Attributes) -> None:
        vertex = self._graph.declare(name, "")
        texts = {key: token.text for key, token in attributes.items()}
        set_attributes(vertex, {key: texts.get(key) for key in ("pos", "group", "class", "shape")})
        color = texts.get("fillcolor") or texts.get("color") or ""
        vertex.color = as_color(color.partition(":")[0].partition(";")[0])
        label = attributes.get("label")
        vertex.label = plain_label(label, name, texts.get("shape", "")) if label else name

    def _parse_id(self) -> Token:
        first = self._expect(ID)
        pieces = [first.text]
        while self._accept("+"):
            pieces.append(self._expect(ID).text)
        return first._replace(text="".join(pieces))

    def _accept(self, kind: str) -> bool:
        found = self.token.kind == kind
        if found:
            self.token = next(self._tokens)
        return found

    def _expect(self, *kinds: str) -> Token:
        token = self.token
        if any(map(self._accept, kinds)):
            return token
        wanted = " or ".join("a name" if kind == ID else repr(kind) for kind in kinds)
        found = "the file ends" if token.kind == END else f"{quoted(token.text)} stands"
        complaint = f"{found} where {wanted} should come. Correct it"
        raise syntax_error(self._text, token.start, complaint)
