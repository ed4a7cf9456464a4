"""The name of a step, with the facts about the step that timing and captions go by."""

from __future__ import annotations

import re

_FLOWING_KINDS = ("glide", "wave")
_OLD_MOTION = re.compile(r"((?:\d+: )?(Glide|Wave)(?: \d+(?! of))?)(?:,? \d+ of \d+)?")
_OLD_CHANGE = re.compile(r"(?:\d+: )?(Hold|Leave|Arrive)")
_OLD_PAPER = re.compile(r"Step \d: (set the pole|widen|lift|recurse|rotate|go down|go left)")


class StepName(str):
    """A step's `text` for people, with its `kind` and the name of the `motion` it is part of.

    The kind is "glide", "wave", "hold", "leave", "arrive", one of the paper's actions, or empty.
    Glide or wave steps in a row that share their motion are played as one.

    >>> name = engine.StepName("Glide 1 of 2", "glide", "Glide")
    >>> name.upper(), name.kind
    ('GLIDE 1 OF 2', 'glide')
    """

    kind: str
    motion: str

    def __new__(cls, text: str, kind: str = "", motion: str = "") -> StepName:
        name = super().__new__(cls, text)
        name.kind, name.motion = kind, motion or str(text)
        return name

    @classmethod
    def migrated(cls, text: str) -> StepName:
        """Recover the kind of a step from `text`, for a file that was saved without kinds."""
        if found := _OLD_MOTION.fullmatch(text):
            return cls(text, found[2].lower(), found[1])
        if found := _OLD_PAPER.search(text):
            return cls(text, "reversed" if text.endswith("reversed") else found[1])
        return cls(text, found[1].lower() if (found := _OLD_CHANGE.fullmatch(text)) else "")


GLIDE, HOLD = StepName("Glide", "glide"), StepName("Hold", "hold")


def as_step_name(name: object) -> StepName:
    return name if isinstance(name, StepName) else StepName(str(name))


def flows(name: StepName) -> bool:
    """Whether a step runs on into the next step of its motion, with no pause between."""
    return name.kind in _FLOWING_KINDS


def numbered(name: StepName, count: int) -> list[StepName]:
    """Names for `count` steps in a row, as in "Glide 1 of 2" and "Glide 2 of 2"."""
    gap, motion = ", " if name[-1].isdigit() else " ", name.motion * flows(name)
    texts = (f"{name}{gap}{number} of {count}" for number in range(1, count + 1))
    return [StepName(text, name.kind, motion) for text in texts] if count > 1 else [name]


def prefixed(prefix: str, name: StepName) -> StepName:
    return StepName(prefix + name, name.kind, prefix + name.motion)


def reversed_name(name: StepName) -> StepName:
    return StepName(f"{name}, reversed", name.kind and "reversed")
