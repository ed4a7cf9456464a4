"""Plain facts about drawings and morphs, worded once for the panel and the command line."""

from __future__ import annotations

TIGHT = (
    "The clearance is under a millionth of the morph's size or of its distance from the origin, "
    "so playback may round it away."
)


def plural(count: int, noun: str, many: str = "") -> str:
    return f"{count:,} {noun if count == 1 else many or noun + 's'}"
