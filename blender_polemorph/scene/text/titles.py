"""The titles over a morph and its straight tween. The morph's states its verdict."""

from __future__ import annotations

from typing import Any

from ...options import Style
from ..look.palette import THEMES, srgb
from ..morph.parts import parts_of
from ..morph.renewal import reword
from ..morph.verdict import Verdict
from .captions import on_screen

_TITLES = {
    "proved": "PoleMorph: no crossings",
    "tight": "PoleMorph: no crossings, but tight",
    "crossing": "PoleMorph: edges cross",
    "void": "PoleMorph: not proved",
    "unverified": "PoleMorph",
}


def add_titles(scene: Any, obj: Any, tween_title: str, verdict: Verdict, style: Style) -> None:
    height = 0.04 if style.guides else 0.9  # the step's caption has the top then
    for slot, title, across in (
        ("rival", tween_title, 0.26),
        ("verdict", title_for(verdict), 0.74),
    ):
        on_screen(scene, obj, slot, title, 0.05, height, srgb(THEMES[style.theme].ink)[0], across)


def title_for(verdict: Verdict) -> str:
    return _TITLES["tight" if verdict.tight else verdict.state]


def titles_of(obj: Any) -> list[Any]:
    """The captions that state the verdict. One that the user has reworded is theirs."""
    captions = (part for part in parts_of(obj) if part.type == "FONT")
    return [part for part in captions if part.data.body in _TITLES.values()]


def retitle(obj: Any, verdict: Verdict) -> None:
    for title in titles_of(obj):
        reword(title, title_for(verdict))
