"""What the user asks of a file, and what its reader has to say in return."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ...base.errors import FormatError, InputError, listed, quoted, require_choice

FOREST_POLICIES = ("refuse", "largest", "join")
INNER_LABELS = ("auto", "names", "keys", "supports", "serials")


@dataclass
class Request:
    """The options for one read, and its notes. A reader clears `tree` and `columns` once used."""

    tree: int | str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    names: Sequence[str] = ("",)  # of the file's trees
    cache: dict[str, Any] = field(default_factory=dict)  # for reading another tree of the same text
    forest: str = "refuse"
    inner_labels: str = "auto"

    def __post_init__(self) -> None:
        require_choice("way to treat a forest", self.forest, FOREST_POLICIES)
        require_choice("meaning of inner labels", self.inner_labels, INNER_LABELS)

    def choose_tree(self, names: Sequence[str]) -> int:
        """The index of the requested tree among a file's `names`, where "" is an unnamed one."""
        self.names = names
        if not names:
            raise FormatError("There is no tree in this file. Check that it is the right one.")
        wanted, self.tree = self.tree, None
        if isinstance(wanted, int) and 0 <= wanted < len(names):  # at once, as a series is long
            return wanted
        known = listed([f"{i} {quoted(name)}" if name else str(i) for i, name in enumerate(names)])
        if wanted is None:
            if len(names) > 1:
                self.notes.append(
                    f"The file holds {len(names):,} trees ({known}); the first was read. "
                    "Pick another, or all, with the tree option (--tree)."
                )
            return 0
        if isinstance(wanted, str):
            for fold in (str, lambda name: name.casefold().replace("_", " ")):
                if fold(wanted) in (folded := [fold(name) for name in names]):
                    return folded.index(fold(wanted))
        if str(wanted).isdecimal() and len(str(wanted)) < 10 and int(wanted) < len(names):
            return int(wanted)
        raise InputError(f"There is no tree {quoted(str(wanted))}. Pick one of: {known}.")
