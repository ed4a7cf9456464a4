"""Text in the order and the forms in which it is drawn. Blender sets characters as they come."""

import re
import unicodedata
from functools import cache
from itertools import chain, groupby, pairwise

_MIRRORED = str.maketrans("()[]{}<>«»", ")(][}{><»«")
_JOINERS = "\u200c\u200d"  # they have no width, and keep letters apart or together
_INVISIBLE = re.compile(f"[{_JOINERS}\ufe00-\ufe0f]")
# Emoji that are made of several, flags, and the tone marks of Thai and Lao, which must stack.
_COMPOSITE = re.compile(
    "[\u200d\U0001f3fb-\U0001f3ff\U0001f1e6-\U0001f1ff\u0e48-\u0e4b\u0ec8-\u0ecb]"
)
_TATWEEL = "\u0640"  # a stroke that joins on both sides
# The first words of their characters' names. Their letters fuse or change places.
_NEED_SHAPING = {
    *("DEVANAGARI", "BENGALI", "GURMUKHI", "GUJARATI", "ORIYA", "TAMIL", "TELUGU", "KANNADA"),
    *("MALAYALAM", "SINHALA", "TIBETAN", "MYANMAR", "KHMER", "JAVANESE", "BALINESE"),
    *("SYRIAC", "MONGOLIAN", "NKO"),
}


def as_drawn(line: str) -> list[str]:
    """Split a line into letters with their marks, in the order and forms that are drawn."""
    if line.isascii():
        return list(line)
    letters: list[str] = []
    for character in unicodedata.normalize("NFC", line):
        if letters and unicodedata.category(character) == "Mn":
            letters[-1] += character
        else:
            letters.append(character)
    drawn = (_INVISIBLE.sub("", letter) for letter in _joined(letters))
    return _reordered(list(filter(None, drawn))) or [" "]


def script_of(character: str) -> str:
    """Name a character's script, as the first word of its Unicode name, such as LATIN."""
    return unicodedata.name(character, "").partition(" ")[0]


def needs_shaping(text: str) -> bool:
    """Tell whether a text needs more shaping than `as_drawn` can do to look right."""
    has_no_forms = any(_is_arabic_letter(c) and c not in _arabic_forms() for c in text)
    return has_no_forms or bool(_COMPOSITE.search(text) or _NEED_SHAPING & {*map(script_of, text)})


def _is_arabic_letter(character: str) -> bool:
    is_letter = "\u0620" <= character <= "\u08ff" and character.isalpha()
    return is_letter and unicodedata.name(character, "").startswith("ARABIC LETTER")


@cache
def _arabic_forms() -> dict[str, dict[str, str]]:
    """Map Arabic letters, and lam with an alef, to Unicode's characters for their joined forms."""
    forms: dict[str, dict[str, str]] = {}
    for code in chain(range(0xFB50, 0xFC00), range(0xFE80, 0xFEFD)):
        if decomposition := unicodedata.decomposition(chr(code)):
            form, *parts = decomposition.split()
            forms.setdefault("".join(chr(int(part, 16)) for part in parts), {})[form] = chr(code)
    forms[_TATWEEL] = dict.fromkeys(("<isolated>", "<initial>", "<medial>", "<final>"), _TATWEEL)
    return forms


def _joined(letters: list[str]) -> list[str]:
    """Replace each Arabic letter by the form that joins it to its neighbours."""
    forms, bases, marks = _arabic_forms(), list[str](), list[str]()
    for letter in letters:
        if bases[-1:] == ["\u0644"] and bases[-1] + letter[0] in forms:
            bases[-1], marks[-1] = bases[-1] + letter[0], marks[-1] + letter[1:]
        else:
            bases, marks = [*bases, letter[0]], [*marks, letter[1:]]
    choices = [forms.get(base, {}) for base in bases]
    links = [False, *("<initial>" in a and "<final>" in b for a, b in pairwise(choices)), False]
    names = (("<isolated>", "<initial>"), ("<final>", "<medial>"))
    return [
        choices[place].get(names[links[place]][links[place + 1]], base) + marks[place]
        for place, base in enumerate(bases)
    ]


def _reordered(letters: list[str]) -> list[str]:
    """Put letters in visual order by Unicode's bidirectional algorithm, without embeddings."""
    kinds = [unicodedata.bidirectional(letter[0]).replace("AL", "R") for letter in letters]
    if "R" not in kinds:
        return letters
    base = strong = next(kind for kind in kinds if kind in ("L", "R"))
    for place, kind in enumerate(kinds):  # N is a number within right-to-left text
        before, after = kinds[place - 1] if place else "", "".join(kinds[place + 1 : place + 2])
        is_within = kind in ("CS", "ES") and before == "N" and after in ("EN", "AN")
        is_unit = kind == "ET" and (before == "N" or after == "EN")
        if kind in ("L", "R"):
            strong = kind
        elif kind in ("EN", "AN") or is_within or is_unit:
            kinds[place] = "N" if strong == "R" else "L"
        else:
            kinds[place] = ""
    # Blanks and punctuation go with their neighbours if those agree, and else with the line.
    sides, opened = [kind.replace("N", "R") for kind in kinds], list[str]()
    for place, letter in enumerate(letters):
        if not kinds[place]:
            before = next(filter(None, reversed(sides[:place])), base)
            after = next(filter(None, sides[place:]), base)
            kinds[place] = before if before == after else base
            if letter in "([{":
                opened.append(kinds[place])
            elif letter in ")]}" and opened:
                kinds[place] = sides[place] = opened.pop()
    levels = {"L": 2 * (base == "R"), "R": 1, "N": 2}
    row = [
        (levels[kind], letter.translate(_MIRRORED) if kind == "R" else letter)
        for kind, letter in zip(kinds, letters)
    ]
    for level in (2, 1):
        runs = groupby(row, lambda item: item[0] >= level)  # noqa: B023
        row = [item for is_turned, run in runs for item in list(run)[:: -1 if is_turned else 1]]
    return [letter for _, letter in row]
