"""Trees in JSON: node-link."""

from __future__ import annotations

from typing import Any

from ..errors import FormatError
from .attributes import describe, length_in, lookup, normalised
from .graph import Graph, Request
from .json_text import parse_json
from .values import as_text


def read_json(text: str, request: Request) -> Graph:
    document = parse_json(text)
    fields = normalised(document) if isinstance(document, dict) else {}
    if "nodes" not in fields:
        raise FormatError('This JSON holds no tree. It needs "nodes" and "edges".')
    graph = Graph()
    for index, node in enumerate(_objects(fields, "nodes")):
        describe(graph.declare(as_text(node.get("id", index)), f"Node {index}"), node)
    for index, edge in enumerate(_objects(fields, "edges")):
        ends = [as_text(lookup(edge, (end,))) for end in ("source", "target")]
        if not all(ends):
            raise FormatError(f'Edge {index} needs a "source" and a "target". Add them.')
        graph.connect(ends[0], ends[1], length_in(edge))
    return graph


def _objects(fields: dict[str, Any], key: str) -> list[dict[str, object]]:
    items = fields.get(key, [])
    if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
        raise FormatError(f'"{key}" must be a list of objects.')
    return [normalised(item) for item in items]
