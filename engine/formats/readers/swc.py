"""SWC neuron morphologies: one row of id, type, x, y, z, radius and parent for each point."""

import re
from collections.abc import Iterator
from itertools import islice

from ...base.errors import FormatError, quoted
from ..assembly.graph import Graph
from ..assembly.request import Request
from ..assembly.values import as_number, as_text, maybe_number, optional_number

_TYPES = {"0": "undefined", "1": "soma", "2": "axon", "3": "basal dendrite", "4": "apical dendrite"}
_COLUMNS = ("id", "type", "x", "y", "z", "radius", "parent")


def is_swc(text: str, has_swc_suffix: bool) -> bool:
    """Whether a text is SWC: rows of at least seven numbers, with no header that says otherwise."""
    sample = [fields for _, fields in islice(_rows(text[: 1 << 20]), 12)]
    titles = [fields for fields in sample if not _is_point(fields, 3)]
    header = next((fields for fields in titles if "x" in map(str.lower, fields)), None)
    if header and [field.lower() for field in header[2:5]] != ["x", "y", "z"]:
        return False
    if has_swc_suffix:
        return any(len(fields) >= 5 and _is_point(fields, 3) for fields in sample)
    if not sample or not all(map(_is_point, sample)):
        return False
    parents = {"-1", *(fields[0] for fields in sample)}
    return all(len(fields) == len(_COLUMNS) or fields[6] in parents for fields in sample)


def read_swc(text: str, request: Request) -> Graph:
    graph = Graph()
    links = []
    for line, fields in _rows(text):
        if not graph.vertices and not _is_point(fields[:3], 3):
            if [field.lower() for field in fields[2:5]] != ["x", "y", "z"]:
                request.notes.append(f"Skipped line {line}, which is not a point.")
            continue
        if len(fields) < len(_COLUMNS):
            raise FormatError(
                f"Line {line} has {len(fields)} fields, but an SWC row needs seven: "
                f"{', '.join(_COLUMNS)}. Complete it, or remove it."
            )
        name, x, y, z, parent = (
            as_number(fields[i], f"On line {line}, the {_COLUMNS[i]}") for i in (0, 2, 3, 4, 6)
        )
        if len(fields) > len(_COLUMNS) and not graph.vertices:
            request.notes.append("Left out the columns after the seventh.")
        vertex = graph.declare(as_text(name), f"Line {line}")
        vertex.position = (x, y, z)
        vertex.radius = optional_number(fields[5])
        vertex.attributes = {"type": _TYPES.get(fields[1], f"type {fields[1]}")}
        links.append((line, vertex.id, as_text(parent)))
    for line, child, parent_id in links:
        if parent_id in graph and parent_id != child:
            graph.connect(parent_id, child)
        elif parent_id not in (child, "0") and not parent_id.startswith("-"):
            raise FormatError(
                f"On line {line}, the parent {quoted(parent_id)} is not in the file. "
                "Add that point, or write -1 for a root."
            )
    return graph


def _rows(text: str) -> Iterator[tuple[int, list[str]]]:
    for number, line in enumerate(text.split("\n"), 1):
        content = line.partition("#")[0].replace('"', " ").strip(" \t,;")
        fields = content.replace(";", " ").split()
        if len(fields) < len(_COLUMNS) or ", " in content:  # then commas are not decimal marks
            fields = re.findall(r"[^\s,;]+", content)
        if fields:
            yield number, fields


def _is_point(fields: list[str], count: int = len(_COLUMNS)) -> bool:
    return len(fields) >= count and all(maybe_number(field) is not None for field in fields[:count])
