"""Plain facts about drawings and morphs, worded once for the panel and the command line."""

from __future__ import annotations

from . import engine

TIGHT = (
    "The clearance is under a millionth of the morph's size or of its distance from the origin, "
    "so playback may round it away."
)


def plural(count: int, noun: str, many: str = "") -> str:
    return f"{count:,} {noun if count == 1 else many or noun + 's'}"


def own_count(tree: engine.Tree) -> int:
    """Of its vertices. Bends are not the user's."""
    return len(tree) - int(tree.bends.sum())
