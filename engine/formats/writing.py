"""Drawings as node-link JSON and as GraphML."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ..drawing import Drawing
from ..errors import InputError
from ..files import FilePath, replacing
from .values import hex_color

_XML_ESCAPES = {ord(c): f"&#{ord(c)};" for c in '<>&"\t\n\r'}
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_GRAPHML_TYPES = {str: "string", float: "double", bool: "boolean"}


def save(drawing: Drawing, path: FilePath) -> None:
    writer = {".json": _json, ".graphml": _graphml}.get(Path(path).suffix.lower())
    if not writer:
        raise InputError(f"Cannot tell how to write {path}. End its name in .json or .graphml.")
    with replacing(path) as scratch:
        scratch.write_text(writer(_node_link(drawing)), encoding="utf-8", errors="replace")


def _node_link(drawing: Drawing) -> dict[str, Any]:
    tree = drawing.tree
    nodes: list[dict[str, Any]] = [{"id": name} for name in tree.ids]
    edges: list[dict[str, Any]] = [
        {"source": tree.ids[a], "target": tree.ids[b]} for a, b in tree.edges.tolist()
    ]
    for node, label in zip(nodes, tree.labels):
        node |= {"label": label} if label else {}
    if drawing.positions is not None:
        axes = "xyz" if drawing.positions[:, 2].any() else "xy"
        for node, point in zip(nodes, drawing.positions.tolist()):
            node.update(zip(axes, point))
    for items, key, values in ((nodes, "radius", tree.radii), (edges, "length", tree.lengths)):
        for item, value in zip(items, () if values is None else values.tolist()):
            item |= {} if math.isnan(value) else {key: value}
    for node, color in zip(nodes, () if tree.colors is None else tree.colors.tolist()):
        node |= {} if math.isnan(sum(color)) else {"color": hex_color(color)}
    facts: dict[str, Any] = {} if tree.root is None else {"root": tree.ids[tree.root]}
    facts |= {"anonymous": True} if tree.anonymous else {}
    return {"directed": False, "multigraph": False, "graph": facts, "nodes": nodes, "edges": edges}


def _json(document: dict[str, Any]) -> str:
    return json.dumps(document, ensure_ascii=False, indent=1) + "\n"


def _graphml(document: dict[str, Any]) -> str:
    items = {"graph": [document["graph"]], "node": document["nodes"], "edge": document["edges"]}
    structural = ("id", "source", "target")

    def data(item: dict[str, Any]) -> str:
        pairs = ((key, value) for key, value in item.items() if key not in structural)
        return "".join(f'<data key="{key}">{_escaped(value)}</data>' for key, value in pairs)

    def lines() -> Iterator[str]:
        yield '<?xml version="1.0" encoding="UTF-8"?>'
        yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
        for tag, members in items.items():
            kinds = {key: _GRAPHML_TYPES[type(v)] for item in members for key, v in item.items()}
            for key, kind in kinds.items():
                if key not in structural:
                    yield f'  <key id="{key}" for="{tag}" attr.name="{key}" attr.type="{kind}"/>'
        yield f'  <graph edgedefault="undirected">{data(document["graph"])}'
        for tag in ("node", "edge"):
            for item in items[tag]:
                ends = "".join(f' {k}="{_escaped(item[k])}"' for k in structural if k in item)
                yield f"    <{tag}{ends}>{data(item)}</{tag}>"
        yield "  </graph>\n</graphml>\n"

    return "\n".join(lines())


def _escaped(value: object) -> str:
    """XML has no way to write most control characters, so they are replaced."""
    text = "true" if value is True else str(value)
    return _NOT_XML.sub("\ufffd", text).translate(_XML_ESCAPES)
