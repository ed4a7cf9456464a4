"""Reading people's files. Each reader fills a Graph, which checks that it is one tree."""

import gc
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import IO, Any

import numpy as np

from ..base.arguments import require_switch, require_type
from ..base.errors import InputError
from ..base.files import FilePath, contents_of, naming_file_in_errors
from ..base.limits import MOST_FILE_BYTES, MOST_SERIES_TREES, MOST_SERIES_VERTICES
from ..base.progress import advance
from ..model.drawing import Drawing, Source
from ..model.tree import store_measured_lengths
from .assembly.graph import Graph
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
    inner_labels: str = "auto",
) -> Drawing:
    """Read a tree, with its coordinates if it has any, from a `path` or open file in any format.

    `tree` picks one of several by name or by index from 0. `forest` is "refuse", "largest" or
    "join". `columns` maps roles such as "id" and "parent" to a table's column names. `encoding` is
    guessed unless given. `bends` keeps the bends of the file's edges. `inner_labels` says what the
    labels of inner vertices are, if in doubt: "names", "keys", "supports" or "serials".

    >>> len(engine.read("primates.nwk").tree)
    27
    """
    request = Request(columns=_checked_columns(columns), forest=forest, inner_labels=inner_labels)
    return _TreeFile(path, request, encoding).drawing(tree, bends)


def read_trees(
    path: FilePath | IO[Any],
    trees: str = "all",
    *,
    forest: str = "refuse",
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
    bends: bool = False,
    inner_labels: str = "auto",
    to_play: bool = False,
) -> list[Drawing]:
    """Read several trees from the file at `path`, each with its name as its caption.

    `trees` is "all", or a range of indices such as "0-20", with both ends included. Either may end
    in a stride, as in "0-9999:100" for every hundredth. Anything else, and the name of one of its
    trees, picks one tree. With `to_play`, a series that is too long to play is refused before it is
    read. `forest`, `columns`, `encoding`, `bends` and `inner_labels` are as for `read`.

    >>> len(engine.read_trees("hypotheses.nex", "0-1"))
    2
    """
    request = Request(columns=_checked_columns(columns), forest=forest, inner_labels=inner_labels)
    file = _TreeFile(path, request, encoding)
    require_type(str, trees=trees)
    require_switch(to_play=to_play)
    span = re.fullmatch(r"(?:all|(\d{1,9})-(\d{1,9}))(?::(\d{1,9}))?", trees)
    if not span:
        return [file.drawing(trees, bends)]
    sample, names = file.drawing(0, bends), file.tree_names
    if trees.casefold() in map(str.casefold, names):
        return [file.drawing(trees, bends)]
    first, last = (int(span[1]), int(span[2])) if span[1] else (0, len(names) - 1)
    if not (stride := int(span[3] or 1)):
        raise InputError(f"The stride of {trees} is 0. For every tenth tree, end it in :10.")
    if not first <= last < len(names):
        raise InputError(
            f"{file.name} has no trees {trees}. Take a range within 0-{len(names) - 1}, or all."
        )
    indices, drawings = range(first, last + 1, stride), list[Drawing]()
    most = max(min(MOST_SERIES_TREES, MOST_SERIES_VERTICES // len(sample.tree)), 2)
    if to_play and len(indices) > most:
        wider = -(-(last + 1 - first) // min(most, 100))
        raise InputError(
            f"{len(indices):,} trees of {file.name} are too many to play: the limit is {most:,} "
            f"of this size. Take a shorter range, or a stride, as in --tree {first}-{last}:{wider}."
        )
    for index in indices:
        advance("Reading", len(drawings) / len(indices))
        drawings.append(file.drawing(index, bends))
        drawings[-1].caption = names[index] or f"Tree {index}"
    return drawings


def _checked_columns(columns: Mapping[str, str] | None) -> dict[str, str]:
    require_type(Mapping | None, columns=columns)
    return {str(role): str(name) for role, name in (columns or {}).items()}


class _TreeFile:
    """A file that is decoded and recognised once, so that any of its trees can be read."""

    def __init__(self, path: FilePath | IO[Any], request: Request, encoding: str | None) -> None:
        require_type(str | None, encoding=encoding)
        self._request = request
        self.tree_names: Sequence[str] = ()  # known once a tree has been read
        self.name, data = contents_of(path, MOST_FILE_BYTES)
        self._format, self._notes = "xlsx", list[str]()
        self._text: str | bytes = data
        if isinstance(data, str):  # whoever opened it has decoded it
            data, encoding = data.encode("utf-8", "replace"), "utf-8"
        if not data.startswith(ZIP):
            with naming_file_in_errors(self.name):
                refuse_foreign_bytes(data)
                text, notes = decode(data, encoding)
                self._notes += notes
                suffix = Path(self.name).suffix.lower()
                self._format, self._text = recognise(text, suffix, self._notes)

    def drawing(self, tree: int | str | None, bends: bool) -> Drawing:
        """Read the tree with this index or name, or else the first."""
        require_switch(bends=bends)
        kind, request = self._format, replace(self._request, tree=tree, notes=list(self._notes))
        reader = _READERS["table" if request.columns and kind in ("swc", "outline") else kind]
        with naming_file_in_errors(self.name), _garbage_collection_paused():
            graph = reader(self._text, request)
            if request.tree is not None:
                request.choose_tree([""])
            if request.columns:
                request.notes.append(f"The column names were not needed, as this file is {kind}.")
            drawing = graph.drawing(request, bends)
        self.tree_names = request.names
        drawing.source = Source(kind, len(request.names))
        drawing.scale = graph.scale if drawing.dims else None
        if drawing.dims == 3 and not len(drawing.bends.edges):
            store_measured_lengths(drawing.tree, np.asarray(drawing.positions))
        return drawing


@contextmanager
def _garbage_collection_paused() -> Iterator[None]:
    """Pause the garbage collector, which would search a large file's objects again and again."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()
