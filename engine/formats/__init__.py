"""Reading people's files. Each reader fills a Graph, which checks that it is one tree."""

from __future__ import annotations

import gc
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

import numpy as np

from ..base.errors import InputError, require_choice
from ..base.files import FilePath, about, contents_of
from ..base.limits import MOST_FILE_BYTES
from ..base.progress import advance
from ..model.drawing import Drawing, Source
from ..model.tree import measure
from .assembly.graph import FOREST_POLICIES, Graph
from .assembly.request import Request
from .foreign import refuse_foreign_bytes
from .outlines import read_opml, read_outline
from .readers.dot import read_dot
from .readers.gexf import read_gexf
from .readers.gml import read_gml
from .readers.graphml import read_graphml
from .readers.json_graphs import read_json
from .readers.newick import read_newick
from .readers.nexml import read_nexml
from .readers.nexus import read_nexus
from .readers.phyloxml import read_phyloxml
from .readers.swc import read_swc
from .recognition import SUFFIXES, recognise
from .tables.table import read_table
from .tables.xlsx import ZIP, read_xlsx
from .text.decoding import decode

TREE_SUFFIXES = tuple(suffix for known in SUFFIXES.values() for suffix in known)
_READERS: dict[str, Callable[[Any, Request], Graph]] = {
    "newick": read_newick,
    "nexus": read_nexus,
    "swc": read_swc,
    "graphml": read_graphml,
    "gml": read_gml,
    "gexf": read_gexf,
    "dot": read_dot,
    "json": read_json,
    "table": read_table,
    "phyloxml": read_phyloxml,
    "nexml": read_nexml,
    "opml": read_opml,
    "outline": read_outline,
    "xlsx": read_xlsx,
}


def read(
    path: FilePath | IO[Any],
    *,
    tree: int | str | None = None,
    forest: str = "refuse",
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
    bends: bool = False,
) -> Drawing:
    """Read a tree, with its coordinates if it has any, from a path or an open file in any format.

    `tree` picks one of several by name or by index from 0. `forest` is "refuse", "largest" or
    "join". `columns` maps roles such as "id" and "parent" to a table's column names. `bends`
    keeps the bends of the file's edges.
    """
    return _File(path, forest, columns, encoding, bends).drawing(tree)[0]


def read_trees(
    path: FilePath | IO[Any],
    trees: str = "all",
    *,
    forest: str = "refuse",
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
    bends: bool = False,
) -> list[Drawing]:
    """Several trees of one file, each with its name as its caption.

    `trees` is "all", or a range of indices such as "0-20", with both ends included. Anything else,
    and the name of one of its trees, picks one tree as for `read`.
    """
    file = _File(path, forest, columns, encoding, bends)
    span = re.fullmatch(r"all|(\d{1,9})-(\d{1,9})", trees)
    names = file.drawing(0)[1] if span else []
    if not span or trees.casefold() in map(str.casefold, names):
        return [file.drawing(trees)[0]]
    first, last = (int(span[1]), int(span[2])) if span[1] else (0, len(names) - 1)
    if not first <= last < len(names):
        raise InputError(
            f"{file.name} has no trees {trees}. Take a range within 0-{len(names) - 1}, or all."
        )
    drawings = []
    for index in range(first, last + 1):
        advance("Reading", (index - first) / (last + 1 - first))
        drawings.append(file.drawing(index)[0])
        drawings[-1].caption = names[index] or f"Tree {index}"
    return drawings


class _File:
    def __init__(
        self,
        path: FilePath | IO[Any],
        forest: str,
        columns: Mapping[str, str] | None,
        encoding: str | None,
        bends: bool,
    ) -> None:
        require_choice("way to treat a forest", forest, FOREST_POLICIES)
        self._forest, self._bends = forest, bends
        self._columns = {role: str(name) for role, name in (columns or {}).items()}
        self._memo: dict[str, Any] = {}
        self.name, data = contents_of(path, MOST_FILE_BYTES)
        self._kind, self._notes = "xlsx", list[str]()
        self._text: str | bytes = data
        if isinstance(data, str):  # whoever opened it has decoded it
            data, encoding = data.encode("utf-8", "replace"), "utf-8"
        if not data.startswith(ZIP):
            with about(self.name):
                refuse_foreign_bytes(data)
                text, notes = decode(data, encoding)
                self._notes += notes
                self._kind, self._text = recognise(
                    text, Path(self.name).suffix.lower(), self._notes
                )

    def drawing(self, tree: int | str | None) -> tuple[Drawing, Sequence[str]]:
        """One of its trees, and the names of all."""
        kind, request = self._kind, Request(tree, self._columns, list(self._notes), memo=self._memo)
        with about(self.name), _without_collecting():
            graph = _READERS["table" if self._columns and kind in ("swc", "outline") else kind](
                self._text, request
            )
            if request.tree is not None:
                request.choose([""])
            if request.columns:
                request.notes.append(f"The column names were not needed, as this file is {kind}.")
            drawing = graph.drawing(self._forest, request.notes, self._bends)
        drawing.source = Source(kind, len(request.names))
        drawing.scale = graph.scale if drawing.dims else None
        if drawing.dims == 3 and not len(drawing.bends.edges):
            measure(drawing.tree, np.asarray(drawing.positions))
        return drawing, request.names


@contextmanager
def _without_collecting() -> Iterator[None]:
    """Python would search a large file's millions of objects for garbage again and again."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()
