"""What a label is, judged by its spelling.

This is asked once, when a tree is read or built. The answers are kept as `Tree.kind` and
`Tree.roles`, and all later code goes by those.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence

KINDS = ("keyed", "nested", "phylogeny")
ROLES = ("name", "key", "support", "serial", "none")  # morph files store the index
NAMING_ROLES = ("name", "key")

_NUMBER = r"[-+]?(?:\d+[.,]?\d*|\.\d+)(?:[eE][-+]?\d+)?%?"
_PART = rf"(?:{_NUMBER}|[-*]|NA|nan)?"
# IQ-TREE joins several measures with slashes, and puts a serial number first if it has one.
_SUPPORTS = re.compile(rf"(?i)(?:node\d+/)?((?=.*\d){_PART}(?:\s*[/|]\s*{_PART}){{0,8}})")
_MEASURE = re.compile(r"([A-Za-z]\w{0,30})=([^;,\]]*)")  # ASTRAL's [q1=0.8;pp1=0.99]
_MEASURES = re.compile(rf"\[?&?(?:{_MEASURE.pattern}[;,]?)+\]?")
_MAIN_MEASURES = ("support", "pp1", "localpp", "posterior", "prob", "q1")
_NUMBERED = re.compile(r"(?i)(mrcaott\d+ott|\D{1,20}?)[ _.#-]*\d+")
_SERIAL_WORDS = re.compile(r"(?:inner|internal|i)?[ _]?node|inner|internal|mrcaott\d+ott|#")
_SERIAL_LETTERS = ("n", "nd", "i", "in", "int", "v", "anc", "ancestor", "edge", "mrca")
_MADE_UP_ID = re.compile(r"#+(?:bend )?\d+'*|new vertex \d+")


def plain_name(name: str) -> str:
    """A name as it is compared: trimmed, with composed accents, and blanks for underscores."""
    name = name if name.isascii() else unicodedata.normalize("NFC", name)
    return name.replace("_", " ").strip() or name  # Newick turns one into the other


def unused_id(wanted: str, taken: set[str]) -> str:
    """Add primes to an id until it is none of those `taken`, and add it to those."""
    while wanted in taken or not wanted:
        wanted += "'"
    taken.add(wanted)
    return wanted


def role_of_name(text: str) -> str:
    """The role of a text that identifies a vertex: "name", "key" if it has no letter, or "none"."""
    return "name" if any(map(str.isalpha, text)) else "key" if text else "none"


def supports_in(label: str) -> dict[str, str]:
    """The support values that an inner label spells, as attributes. Empty if it is no support."""
    if len(label := label.strip()) > 1000:
        return {}
    if found := _SUPPORTS.fullmatch(label):
        parts = [part.strip() for part in re.split(r"[/|]", found[1])]
        each = {f"support{n}": part for n, part in enumerate(parts, 1) if part}
        return {"support": found[1], **(each if len(parts) > 1 else {})}
    if label.startswith("[") and _MEASURES.fullmatch(label):
        measures = {name.casefold(): value for name, value in _MEASURE.findall(label)}
        main = next((name for name in _MAIN_MEASURES if name in measures), next(iter(measures)))
        return {**measures, "support": measures[main]}
    return {}


def inner_roles(labels: Sequence[str]) -> list[str]:
    """The role of each inner label of a phylogeny: "name", "support", "serial" or "none".

    They are judged together: N1 alone may name a clade, but N1 to N40 only count them.
    """
    if _counts_up(labels):
        return ["serial"] * len(labels)
    roles = {
        label: "none" if not label.strip() else "support" if supports_in(label) else "name"
        for label in set(labels)
    }
    stems = {
        label: found[1].casefold()
        for label, role in roles.items()
        if role == "name" and (found := _NUMBERED.fullmatch(label.strip()))
    }
    uses = Counter(stems.values())
    for label, stem in stems.items():
        is_usual = 2 * uses[stem] >= len(labels) and (stem in _SERIAL_LETTERS or uses[stem] > 3)
        if is_usual or _SERIAL_WORDS.fullmatch(stem):
            roles[label] = "serial"
    return [roles[label] for label in labels]


def infer_kind(
    ids: Sequence[str],
    labels: Sequence[str],
    is_inner: Sequence[bool],
    *,
    anonymous: bool,
    has_lengths: bool,
) -> str:
    """The kind of a tree whose format does not tell: a phylogeny if only its tips have names."""
    if not any(labels):
        return "keyed"
    inner = [vertex for vertex, flag in enumerate(is_inner) if flag]
    tips = [label for label, flag in zip(labels, is_inner) if not flag]
    if anonymous:
        roles = inner_roles([labels[vertex] for vertex in inner])
        has_keys = "none" not in roles and not has_lengths and are_numbers(tips)
        is_named = has_keys or 2 * roles.count("name") >= len(roles) or not any(tips)
        return "nested" if is_named else "phylogeny"
    if not (inner and all(tips)) or (not has_lengths and any(labels[v] for v in inner)):
        return "keyed"
    roles = inner_roles([labels[vertex] or ids[vertex] for vertex in inner])
    has_keys = any(labels[vertex] for vertex in inner) and are_numbers(tips)
    return "keyed" if "name" in roles or has_keys else "phylogeny"


def infer_roles(
    ids: Sequence[str], labels: Sequence[str], is_inner: Sequence[bool], kind: str, anonymous: bool
) -> list[str]:
    """The role of each vertex's label, or else of its id, in a tree of this kind."""

    def is_made_up(name: str) -> bool:
        return (anonymous and name.startswith("#")) or bool(_MADE_UP_ID.fullmatch(name))

    names = (label or ("" if is_made_up(name) else name) for name, label in zip(ids, labels))
    roles = list(map(role_of_name, names))
    if kind == "phylogeny":
        inner = [vertex for vertex, flag in enumerate(is_inner) if flag]
        for vertex, role in zip(inner, inner_roles([labels[vertex] for vertex in inner])):
            roles[vertex] = role
    return roles


def are_numbers(labels: Sequence[str]) -> bool:
    """Whether each label is empty, a number, or several numbers as in a B-tree."""
    return all(re.fullmatch(rf"(?:{_NUMBER}(?:[ |/]{_NUMBER}){{0,50}})?", text) for text in labels)


def _counts_up(labels: Sequence[str]) -> bool:
    """Whether the labels are consecutive integers, as ape and PAML give to inner vertices."""
    if len(labels) < 3 or not all(label.isdecimal() and len(label) < 10 for label in labels):
        return False
    numbers = set(map(int, labels))
    return len(numbers) == len(labels) == max(numbers) - min(numbers) + 1 and max(numbers) != 100
