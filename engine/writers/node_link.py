"""A node-link document as JSON or as GraphML."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ..base.errors import InputError
from ..base.files import FilePath, replacing

_XML_ESCAPES = {ord(c): f"&#{ord(c)};" for c in '<>&"\t\n\r'}
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_GRAPHML_TYPES = {str: "string", list: "string", float: "double", bool: "boolean"}


def write_node_link(document: dict[str, Any], path: FilePath) -> None:
    writer = {".json": _json_text, ".graphml": _graphml_text}.get(Path(path).suffix.lower())
    if not writer:
        remedy = "End its name in .json, .graphml or .nwk, or for a figure in .svg."
        raise InputError(f"Cannot tell how to write {path}. {remedy}")
    with replacing(path) as scratch:
        scratch.write_text(writer(document), encoding="utf-8", errors="replace")


def _json_text(document: dict[str, Any]) -> str:
    return json.dumps(document, ensure_ascii=False, indent=1) + "\n"


def _graphml_text(document: dict[str, Any]) -> str:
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
    """A value as XML text, with the control characters that XML cannot hold replaced."""
    text = "true" if value is True else str(value)
    return _NOT_XML.sub("\ufffd", text).translate(_XML_ESCAPES)
