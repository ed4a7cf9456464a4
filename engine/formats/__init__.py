"""Reading people's files."""

from __future__ import annotations

from ..drawing import Drawing
from ..files import FilePath, about, read_bytes
from ..limits import MOST_FILE_BYTES
from .graph import Request
from .json_graphs import read_json
from .newick import read_newick
from .text import decode


def read(path: FilePath) -> Drawing:
    """Read a tree, with its coordinates if it has any, from a Newick or JSON file."""
    data = read_bytes(path, MOST_FILE_BYTES)
    with about(path):
        text, notes = decode(data)
        request = Request(notes=list(notes))
        reader = read_json if text.lstrip().startswith("{") else read_newick
        return reader(text, request).drawing("refuse", request.notes)
