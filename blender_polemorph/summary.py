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


def changes_in_words(morph: engine.Morph) -> list[str]:
    """A line for each leg of a morph whose tree changes."""
    if not isinstance(morph, engine.ChangingMorph):
        return []
    names = [morph.captions.get(stop) or f"drawing {n}" for n, stop in enumerate(morph.stops, 1)]
    return [
        f"To {name}: " * (len(names) > 2) + change.describe()
        for name, change in zip(names[1:], morph.changes)
    ]
