"""Labelled drawings to play in turn, most of them of trees that change."""

import random
from collections.abc import Callable

from ..base.arguments import whole_number
from ..base.errors import InputError, require_choice
from ..layouts import layout
from ..model.drawing import Drawing
from ..model.tree import Tree

# Each clade's two halves, and roughly how many million years ago they parted.
_PRIMATES = {
    "primates": ("wet noses", "dry noses", 74),
    "wet noses": ("Galago", "lemurs", 59),
    "lemurs": ("Aye-aye", "true lemurs", 50),
    "true lemurs": ("Ring-tailed lemur", "Sifaka", 37),
    "dry noses": ("Tarsier", "simians", 67),
    "simians": ("new world", "old world", 43),
    "new world": ("Spider monkey", "cebids", 22),
    "cebids": ("Capuchin", "Marmoset", 19),
    "old world": ("monkeys", "apes", 29),
    "monkeys": ("Colobus", "papionins", 19),
    "papionins": ("Macaque", "Baboon", 12),
    "apes": ("Gibbon", "great apes", 20),
    "great apes": ("Orangutan", "african apes", 15),
    "african apes": ("Gorilla", "hominins", 9),
    "hominins": ("Human", "pan", 6.5),
    "pan": ("Chimpanzee", "Bonobo", 2.5),
}
_MOST_KEYS = 60


def _phylogeny(clades: dict[str, tuple[str, str, float]]) -> Tree:
    pairs = [(clade, half) for clade, (*halves, _) in clades.items() for half in halves]
    names = list(dict.fromkeys(name for pair in pairs for name in pair))
    ages = {name: clades[name][2] if name in clades else 0 for name in names}
    return Tree(
        [f"#{index}" if name in clades else name for index, name in enumerate(names)],
        [(names.index(clade), names.index(half)) for clade, half in pairs],
        root=0,
        labels=["" if name in clades else name for name in names],
        lengths=[ages[clade] - ages[half] for clade, half in pairs],
        anonymous=True,
    )


def _primates(count: int | None, generator: random.Random) -> list[Drawing]:
    return [layout(_phylogeny(_PRIMATES), name) for name in ("phylogram", "circular")]


def _regraft(count: int | None, generator: random.Random) -> list[Drawing]:
    """Two primate phylogenies, between which the New World monkeys move beside the Old World's."""
    by_looks = {
        **_PRIMATES,
        "simians": ("old world", "apes", 43),
        "old world": ("monkeys", "new world", 29),
    }
    start = layout(_phylogeny(_PRIMATES), "phylogram")
    end = layout(_phylogeny(by_looks), "phylogram")
    start.caption, end.caption = "By their genes", "By their looks"
    return [start, end]


def _search(count: int | None, generator: random.Random) -> list[Drawing]:
    """The steps of building a treap: insert each key as a leaf, then rotate it up as needed."""
    if not 2 <= (count := 7 if count is None else count) <= _MOST_KEYS:
        raise InputError(f"This example has from 2 to {_MOST_KEYS} vertices, not {count:,}.")
    keys, order, drawings = generator.sample(range(1, 100), count), list[int](), list[Drawing]()
    priority = {key: rank & -rank for rank, key in enumerate(sorted(keys), 1)}  # for balance

    def add_drawing(caption: str) -> None:
        """Add a drawing of the search tree that inserting the keys in `order` gives."""
        parents, depths = _search_tree(order)
        points = [(sorted(keys).index(key), -depth) for key, depth in zip(order, depths)]
        edges = list(zip(parents, range(len(order))))[1:]
        sides = [0, *(1 if order[low] > order[high] else -1 for high, low in edges)]
        tree = Tree(order, edges, root=0, labels=list(map(str, order)), sides=sides)
        drawings.append(Drawing(tree, points, caption=caption))

    for key in keys:
        order.append(key)
        add_drawing(f"Insert {key}")
        while (parent := _search_tree(order)[0][order.index(key)]) >= 0:
            if priority[order[parent]] >= priority[key]:
                break
            order.insert(parent, order.pop(order.index(key)))
            add_drawing(f"Rotate {key} up")
    return drawings


def _search_tree(keys: list[int]) -> tuple[list[int], list[int]]:
    """Each key's parent and depth in the search tree that inserting them in this order gives."""
    parents, depths = [-1], [0]
    for index, key in enumerate(keys[1:], 1):
        ranked = sorted(range(index + 1), key=keys.__getitem__)
        place = sum(other < key for other in keys[:index])
        # It hangs from the later of its two neighbours so far.
        parents.append(max(v for v in ranked[max(place - 1, 0) : place + 2] if v != index))
        depths.append(depths[parents[-1]] + 1)
    return parents, depths


_SEQUENCES: dict[str, Callable[[int | None, random.Random], list[Drawing]]] = {
    "primates": _primates,
    "regraft": _regraft,
    "search": _search,
}
SEQUENCES = tuple(_SEQUENCES)


def example_sequence(name: str, vertices: int | None = None, seed: int = 0) -> list[Drawing]:
    """Generate labelled drawings to play in turn, and to plan with `changes=True, fit=False`.

    `name` is one of SEQUENCES. Only "search" uses `vertices`, its number of keys, and `seed`.

    >>> [drawing.caption for drawing in engine.example_sequence("regraft")]
    ['By their genes', 'By their looks']
    """
    require_choice("example", name, SEQUENCES)
    count = None if vertices is None else whole_number("vertices", vertices)
    return _SEQUENCES[name](count, random.Random(whole_number("seed", seed)))
