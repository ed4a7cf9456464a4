"""From the names in a step to vertices. Commas part names, and A..B is the clade of A and B."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence

from ..base.errors import InputError, listed, quoted
from ..base.labels import plain_name
from ..comparison.shared import plain_names
from ..model.tree import Tree
from .draft import Draft
from .steps import nearest

_QUOTED = r""""((?:[^"]|"")*)"|'((?:[^']|'')*)'|\u201c([^\u201d]*)\u201d|\u2018([^\u2019]*)\u2019"""
_NAME = r"(?s)\s*(?:{}|(.*?))\s*(,|\.\.(?!\.){}|\Z)"


class Names:
    """Finds a draft's vertices by id, by name, or by the `titles` of collapsed clades."""

    def __init__(self, draft: Draft, titles: Mapping[str, str], former: Sequence[Tree]) -> None:
        self._former = former
        self._draft, self._number = draft, {name: v for v, name in enumerate(draft.ids)}
        self._named: dict[str, list[int]] = defaultdict(list)
        for vertex, name in enumerate(draft.names):
            self._named[plain_name(name)].append(vertex)
        self._named |= {plain_name(title): [self._number[key]] for key, title in titles.items()}
        self._named.pop("", None)

    def each(self, text: str) -> list[int]:
        """Find the vertex for each name or A..B in a list."""
        return [self._ancestor(group) for group in self._parse(text, False)[0]]

    def clade(self, text: str) -> int:
        """Find the last common ancestor of all that a text names."""
        return self._draft.common_ancestor(self.each(text))

    def clade_and_value(self, text: str) -> tuple[int, str]:
        """Find the clade of NAMES or NAMES=VALUE, and the value if there is one."""
        groups, value = self._parse(text, True)
        return self._ancestor([name for group in groups for name in group]), value

    def titled_clade(self, text: str) -> tuple[int, str]:
        """Find the clade of NAMES or NAMES=TITLE, and a title for it."""
        groups, title = self._parse(text, True)
        names = [name for group in groups for name in group]
        top, (first, last) = self._ancestor(names), (self._vertex(names[end]) for end in (0, -1))
        shown = self._draft.names
        return top, title or shown[top] or " to ".join(filter(None, (shown[first], shown[last])))

    def _parse(self, text: str, has_title: bool) -> tuple[list[list[str]], str]:
        if text in self._number or plain_name(text) in self._named:
            return [[text]], ""
        pattern, start = re.compile(_NAME.format(_QUOTED, "|=" if has_title else "")), 0
        groups: list[list[str]] = [[]]
        while found := pattern.match(text, start):
            double, single, *others, mark = (part or "" for part in found.groups())
            groups[-1].append(double.replace('""', '"') + single.replace("''", "'"))
            groups[-1][-1] += "".join(others)
            if mark in ("", "="):
                break
            if mark == ",":
                groups.append([])
            start = found.end()
        return groups, text[found.end() :].strip() if found else ""

    def _ancestor(self, names: list[str]) -> int:
        return self._draft.common_ancestor(list(map(self._vertex, names)))

    def _vertex(self, name: str) -> int:
        found = self._named.get(plain_name(name), [])
        former = enumerate(() if found else self._former, 1)
        had = [number for number, tree in former if plain_name(name) in plain_names(tree)]
        if name in self._number and not had:  # a name that is gone lingers as its vertex's id
            return self._number[name]
        if len(found) == 1:
            return found[0]
        if found:
            ids = listed([quoted(self._draft.ids[vertex]) for vertex in found])
            raise InputError(
                f"{len(found)} vertices are called {quoted(name)}. Write A..B with two tips of the "
                f"clade, or use an id. In the order of the tree, those are {ids}."
            )
        if not name:
            raise InputError("A name is missing. Put one on each side of a comma.")
        if had:
            raise InputError(f"Step {had[-1]} has taken {quoted(name)} away. Name what is left.")
        examples = listed([quoted(other) for other in list(self._named or self._number)[:3]])
        remedy = nearest(plain_name(name), self._named) or f" Use a name such as {examples}."
        raise InputError(f"The tree has no {quoted(name)}.{remedy}")
