"""The language of steps: a word, and then names, a text or a number. Nothing is evaluated."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from difflib import get_close_matches
from typing import NamedTuple

from ..base.arguments import require_type
from ..base.errors import FormatError, InputError, quoted
from ..base.files import FilePath, naming_file_in_errors, read_bytes
from ..formats.assembly.values import maybe_number
from ..formats.text.decoding import decode
from ..layouts import LAYOUTS

# What each step must be followed by, with an example. The others may stand alone.
_NEEDED = {
    "reroot": "the tips of the outgroup, as in: reroot Lemur,Aye-aye",
    "rotate": "a clade, as in: rotate Human,Gorilla",
    "collapse": "a clade, as in: collapse Human,Gorilla",
    "drop": "tips or a clade, as in: drop Lemur,Human..Gorilla",
    "tree": "the name or number of a tree, or a file, as in: tree 1",
    "wait": "a number of seconds from 0.1 to 600, as in: wait 2",
}
_ALONE = ("midpoint", "ladderize", *LAYOUTS)
STEPS = (
    *("reroot", "midpoint", "ladderize", "rotate", "collapse", "expand", "drop", "zoom"),
    *("highlight", "tree", "say", "wait", *LAYOUTS, "color-by"),
)
MOST_STEPS, _LONGEST_CAPTION, _MOST_BYTES = 200, 120, 1 << 24


class TalkStep(NamedTuple):
    """A step: one of STEPS, and what follows it."""

    action: str
    argument: str

    def __str__(self) -> str:
        return f"{self.action} {self.argument}".strip()


def parse_steps(texts: Iterable[str]) -> list[TalkStep]:
    require_type(Iterable, steps=texts)
    steps = []
    for number, text in enumerate([texts] if isinstance(texts, str) else texts, 1):
        with naming_step(f"Step {number}", str(text)):
            steps.append(_parse(str(text)))
    if not 0 < len(steps) <= MOST_STEPS:
        raise InputError(f"There are {len(steps):,} steps. Give from 1 to {MOST_STEPS}.")
    return steps


def read_steps(path: FilePath) -> list[str]:
    """Read the steps in the text file at `path`: one to a line, and none on a line starting with #.

    >>> _ = open("talk.txt", "w").write("# An outgroup\\nreroot Lemur\\n\\ncircular\\n")
    >>> engine.read_steps("talk.txt")
    ['reroot Lemur', 'circular']
    """
    data, steps = read_bytes(path, _MOST_BYTES), list[str]()
    with naming_file_in_errors(path):
        for number, line in enumerate(_text_of(data).split("\n"), 1):
            if (text := line.strip()) and not text.startswith("#"):
                with naming_step(f"Step {len(steps) + 1}, on line {number}", text):
                    _parse(text)
                steps.append(text)
        if not steps:
            raise FormatError("There are no steps in it. Write one to a line, such as: ladderize")
    return steps


@contextmanager
def naming_step(place: str, text: str) -> Iterator[None]:
    """Begin any input error with the step that it is about."""
    try:
        yield
    except InputError as error:
        error.args = (f"{place} ({quoted(text)}): {error}",)
        raise


def nearest(word: str, choices: Iterable[str]) -> str:
    """Ask whether the choice was meant that is most like the word, or else one that holds it."""
    known, word = {choice.casefold(): choice for choice in choices}, word.casefold()[:200]
    found = get_close_matches(word, known, 1) or [key for key in known if word and word in key]
    return f" Did you mean {quoted(known[found[0]])}?" if found else ""


def _text_of(data: bytes) -> str:
    """Decode a file of steps. A guessed encoding could garble a caption, so that is refused."""
    with suppress(FormatError):
        if not (decoded := decode(data)).notes:
            return decoded.text
    raise FormatError("This is not Unicode text. Save the steps as plain text in UTF-8.")


def _parse(text: str) -> TalkStep:
    word, argument = [*text.split(None, 1), "", ""][:2]
    action, argument = word.casefold(), argument.strip()
    action = "color-by" if action == "colour-by" else action
    if action not in STEPS:
        remedy = nearest(word, STEPS) or f" Choose one of: {', '.join(STEPS)}."
        raise InputError(f"There is no step {quoted(word)}.{remedy}")
    if argument and action in _ALONE:
        raise InputError(f"Nothing may follow {action}. Give each step by itself.")
    is_bad_time = action == "wait" and not 0.1 <= (maybe_number(argument) or 0) <= 600
    if is_bad_time or (action in _NEEDED and not argument):
        raise InputError(f"It must be followed by {_NEEDED[action]}")
    if action == "say" and len(argument) > _LONGEST_CAPTION:
        raise InputError(f"A caption has at most {_LONGEST_CAPTION} letters. Part it into two.")
    return TalkStep(action, argument)
