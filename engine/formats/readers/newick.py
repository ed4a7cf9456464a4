"""Newick, and NHX, which is Newick with tags in its comments."""

import math
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import takewhile

from ...base.errors import FormatError, NotATreeError, quoted
from ..assembly.graph import Color, Graph, require_vertex_limit
from ..assembly.request import Request
from ..assembly.values import as_color, color_from_bytes, limit_depth, maybe_number, normalised_key
from ..text.decoding import syntax_error
from .newick_tokens import COMMENT, QUOTED, WORD, Token, statements, tokens

_NHX_COLOR = re.compile(r":C=(\d+)\.(\d+)\.(\d+)")
_TAGGED_COLOR = re.compile(r"""[&,:!]colou?r="?(#-?\w+|\w+)""", re.IGNORECASE)
_TAG = re.compile(r"""[&,:]([A-Za-z][\w.%]{0,60})=(?:"([^"]*)"|([^,:{}"]+))""")  # NHX's and BEAST's
_ONLY_CHILD = re.compile(r"\([^(),]*\)")
_HYBRID = re.compile(r"#(?:H|LGT|R)\d+$")
_COMMA_LENGTH = re.compile(r"(:\s*-?\d+),(\d+(?:[eE][-+]?\d+)?\s*(?:[,);\[]|$))")


@dataclass(slots=True)
class _Node:
    parent: int
    name: str = ""  # as written
    label: str = ""  # as meant: an unquoted underscore is a blank
    length: float = math.nan
    color: Color | None = None
    inner: bool = False
    tags: dict[str, object] | None = None


def read_newick(text: str, request: Request) -> Graph:
    if not request.cache:
        text = with_decimal_points(text, request)
        spans = [s for s in statements(text) if any(t.kind != COMMENT for t in tokens(text, *s))]
        request.cache.update(text=text, spans=spans, notes=list(request.notes))
        request.cache["names"] = [""] * len(spans)
    text, spans, request.notes[:] = (request.cache[key] for key in ("text", "spans", "notes"))
    start, stop = spans[request.choose_tree(request.cache["names"])]
    if stop == len(text) and "(" not in text[start:]:
        raise syntax_error(text, start, "there is no Newick tree. One looks like (A,(B,C));")
    return parse_tree(text, start, stop, {})


def parse_tree(text: str, start: int, stop: int, translation: Mapping[str, Token]) -> Graph:
    """Parse the Newick tree in `text[start:stop]`. `translation` maps NEXUS tip names to taxa."""
    nodes = _parse_nodes(text, start, stop)
    tags = Counter(tag[0] for n in nodes if "#" in n.name and (tag := _HYBRID.search(n.name)))
    if hybrid := next((tag for tag, uses in tags.items() if uses > 1), ""):
        raise NotATreeError(
            f"This is a network in extended Newick: the hybrid {quoted(hybrid)} has two parents. "
            "Save one of the trees that it displays, such as its major tree."
        )
    folded = {name.lower(): taxon for name, taxon in translation.items()}
    for node in nodes:
        taxon = translation.get(node.name) or folded.get(node.name.lower())
        if taxon and not node.inner:
            node.name, node.label = taxon.text, label_of(taxon)
    # A number on an inner vertex is most often a support, so it never serves as an id.
    names = ["" if n.inner and maybe_number(n.name) is not None else n.name for n in nodes]
    graph = Graph.of_hierarchy(names, [n.parent for n in nodes], [n.length for n in nodes])
    for vertex, node in zip(graph.vertices, nodes):
        vertex.label, vertex.color, vertex.attributes = node.label, node.color, node.tags
    opening = takewhile(lambda token: token.kind == COMMENT, tokens(text, start, stop))
    marks = {token.text.strip().upper() for token in opening}
    graph.mark_phylogeny(True if "&R" in marks else False if "&U" in marks else None)
    graph.may_be_keys = True
    return graph


def label_of(token: Token) -> str:
    return token.text if token.kind == QUOTED else token.text.replace("_", " ")


def _parse_nodes(text: str, start: int, stop: int) -> list[_Node]:
    nodes = [_Node(-1)]
    current, opened = 0, []
    colon: Token | None = None  # one whose length is still to come

    def complaint(token: Token, message: str) -> FormatError:
        return syntax_error(text, token.start, message)

    for token in tokens(text, start, stop):
        node = nodes[current]
        if token.kind == COMMENT:
            _apply_comment(node, token.text)
        elif colon and token.kind in (WORD, QUOTED):
            if (length := maybe_number(token.text)) is None:
                problem = f"the branch length {quoted(token.text)} is not a number"
                remedy = "Put a label that contains a colon in single quotes"
                raise complaint(token, f"{problem}. {remedy}")
            node.length, colon = (length if math.isnan(node.length) else node.length), None
        elif token.kind in (WORD, QUOTED, "=") and math.isnan(node.length):
            gap = " " * bool(node.name)
            node.name, node.label = node.name + gap + token.text, node.label + gap + label_of(token)
            if len(node.name) > 10_000 and gap:
                raise complaint(token, "a label runs on and on. Check that this is a Newick file")
        elif token.kind == ":":
            colon = token
        elif token.kind == "(" and not (node.inner or node.name or colon or node.length >= 0):
            node.inner = True
            opened.append(token)
            nodes.append(_Node(current))
            current = len(nodes) - 1
            limit_depth(len(opened))
        elif token.kind == "," and opened:
            nodes.append(_Node(node.parent))
            current, colon = len(nodes) - 1, None
            require_vertex_limit(len(nodes))
        elif token.kind == ")" and opened:
            opened.pop()
            current, colon = node.parent, None
        else:
            remedy = "Check the brackets, commas and semicolons before it"
            raise complaint(token, f"{quoted(token.text)} is out of place. {remedy}")
    if opened:
        raise complaint(opened[-1], "a '(' is never closed. Add the ')', or get the whole file")
    require_vertex_limit(len(nodes))
    return nodes


def _apply_comment(node: _Node, comment: str) -> None:
    """Give a node the colour, tags or support that a bracketed comment holds."""
    node.color = _color_in(comment) or node.color
    if tags := {normalised_key(tag[1]): tag[2] or tag[3] for tag in _TAG.finditer(comment)}:
        node.tags = {**(node.tags or {}), **tags}
    elif node.inner and node.length >= 0 and maybe_number(comment) is not None:
        node.tags = {**(node.tags or {}), "support": comment}  # RAxML's ":0.1[95]"


def _color_in(comment: str) -> Color | None:
    if nhx := _NHX_COLOR.search(comment):
        return color_from_bytes(*nhx.groups())
    tagged = _TAGGED_COLOR.search(comment)
    if tagged and re.fullmatch(r"#-\d{1,8}", tagged[1]):  # FigTree's signed 32-bit ARGB
        return as_color(f"#{int(tagged[1][1:]) & 0xFFFFFF:06x}")
    return as_color(tagged[1]) if tagged else None


def with_decimal_points(text: str, request: Request) -> str:
    """Turn "A:0,5" into "A:0.5", if the text's branch lengths all seem to have decimal commas."""
    if re.search(r":\s*-?\d*\.\d", text):
        return text
    repaired, count = _COMMA_LENGTH.subn(r"\1.\2", text)
    # Valid Newick is read as it is, unless that makes tips of numbers that nobody meant.
    tips = re.findall(r"[(,]\s*([^\s(),:;\[]+)", text) if count else []
    is_sound = all(map(str.isdecimal, tips)) and len(set(tips)) == len(tips)
    if is_sound or (_ONLY_CHILD.search(repaired) and not _ONLY_CHILD.search(text)):
        return text
    if count < 2 or 2 * count < len(re.findall(r":\s*-?\d", text)):
        return text
    request.notes.append("Branch lengths were read with decimal commas.")
    return repaired
