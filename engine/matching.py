"""Which vertex of one tree is which of another."""

from __future__ import annotations

import numpy as np

from .arrays import Ints
from .errors import MismatchError, counted, listed, quoted
from .tree import Tree, edge_name


def match(start: Tree, end: Tree) -> Ints:
    """For each vertex of `start`, its index in `end`."""
    if start is end:
        return np.arange(len(start))
    _require_same("vertex", "vertices", start.ids, end.ids)
    index = {name: vertex for vertex, name in enumerate(end.ids)}
    counterpart = np.array([index[name] for name in start.ids])
    ours, theirs = _edge_keys(counterpart[start.edges]), _edge_keys(end.edges)
    if not np.array_equal(np.sort(ours), np.sort(theirs)):
        raise _differences(
            "edge",
            "edges",
            [edge_name(start, edge) for edge in np.flatnonzero(~np.isin(ours, theirs))],
            [edge_name(end, edge) for edge in np.flatnonzero(~np.isin(theirs, ours))],
        )
    return counterpart


def _edge_keys(edges: Ints) -> Ints:
    return edges.min(axis=1) * (len(edges) + 1) + edges.max(axis=1)


def _require_same(noun: str, plural: str, ours: tuple[str, ...], theirs: tuple[str, ...]) -> None:
    our_names, their_names = set(ours), set(theirs)
    if our_names != their_names:
        raise _differences(
            noun,
            plural,
            [quoted(name) for name in ours if name not in their_names],
            [quoted(name) for name in theirs if name not in our_names],
        )


def _differences(
    noun: str, plural: str, only_start: list[str], only_end: list[str]
) -> MismatchError:
    parts = [
        f"only the {side} has {counted(len(names), noun, plural)} ({listed(names)})"
        for side, names in (("start", only_start), ("end", only_end))
        if names
    ]
    return MismatchError(
        f"The drawings are of different trees: {', and '.join(parts)}. "
        "Give two drawings of the same tree, or one drawing and a layout."
    )
