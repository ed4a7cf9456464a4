"""Reading people's files. Each reader fills a Graph, which checks that it is one tree."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from ..base.errors import require_choice
from ..base.files import FilePath, about, read_bytes
from ..base.limits import MOST_FILE_BYTES
from ..model.drawing import Drawing, Source
from ..model.tree import measure
from .assembly.graph import FOREST_POLICIES
from .assembly.request import Request
from .readers.dot import read_dot
from .readers.gexf import read_gexf
from .readers.gml import read_gml
from .readers.graphml import read_graphml
from .readers.json_graphs import read_json
from .readers.newick import read_newick
from .readers.nexus import read_nexus
from .readers.swc import read_swc
from .recognition import SUFFIXES, recognise
from .tables.table import read_table
from .text.decoding import decode

TREE_SUFFIXES = tuple(suffix for known in SUFFIXES.values() for suffix in known)
_READERS = {
    "newick": read_newick,
    "nexus": read_nexus,
    "swc": read_swc,
    "graphml": read_graphml,
    "gml": read_gml,
    "gexf": read_gexf,
    "dot": read_dot,
    "json": read_json,
    "table": read_table,
}


def read(
    path: FilePath,
    *,
    tree: int | str | None = None,
    forest: str = "refuse",
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
    bends: bool = False,
) -> Drawing:
    """Read a tree, with its coordinates if it has any, from a file in any known format.

    `tree` picks one of several by name or by index from 0. `forest` is "refuse", "largest" or
    "join". `columns` maps roles such as "id" and "parent" to a table's column names. `bends`
    keeps the bends of the file's edges.
    """
    require_choice("way to treat a forest", forest, FOREST_POLICIES)
    data = read_bytes(path, MOST_FILE_BYTES)
    with about(path):
        text, notes = decode(data, encoding)
        request = Request(
            tree, {role: str(name) for role, name in (columns or {}).items()}, list(notes)
        )
        kind, text = recognise(text, Path(path).suffix.lower(), request.notes)
        graph = _READERS["table" if columns and kind == "swc" else kind](text, request)
        if request.tree is not None:
            request.choose([""])
        if request.columns:
            request.notes.append(f"The column names were not needed, as this file is {kind}.")
        drawing = graph.drawing(forest, request.notes, bends)
    drawing.source = Source(kind, request.trees_in_file)
    if drawing.dims == 3 and not len(drawing.bends.edges):
        measure(drawing.tree, np.asarray(drawing.positions))
    return drawing
