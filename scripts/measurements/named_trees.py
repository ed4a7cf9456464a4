"""Generated trees with names of real lengths, as the text of their files. All are seeded."""

from __future__ import annotations

import random
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from datetime import date, timedelta

_SYLLABLES = "an ar ce chi co da el gus hy is la le li lo ma mo na on or pha py ra ro sa ta thus"
_PLACES = ("Rio-de-Janeiro", "Hong-Kong", "Massachusetts", "Western-Australia", "Niedersachsen")
_FIELDS = "Sales Finance Legal Design Support Research Payroll Logistics Security Data Marketing"
_POSTS = "Analyst Engineer Clerk Planner Officer Intern Adviser Associate"
_SUFFIXES = (".py", ".md", "_test.py", ".config.json", ".png")


@dataclass(eq=False)
class Node:
    name: str = ""
    time: float = 0.0
    children: list[Node] = field(default_factory=list)

    def walk(self) -> Iterator[Node]:
        yield self
        for child in self.children:
            yield from child.walk()

    def tips(self) -> list[Node]:
        return [node for node in self.walk() if not node.children]

    def parent_of(self, child: Node) -> Node:
        return next(node for node in self.walk() if child in node.children)


def _word(generator: random.Random, least: int, most: int) -> str:
    return "".join(generator.choices(_SYLLABLES.split(), k=generator.randint(least, most)))


def _coalescent(tips: list[Node], generator: random.Random, pace: float) -> Node:
    """Join tips back in time, the latest first, as samples of one population are."""
    lines = list(tips)
    while len(lines) > 1:
        lines.sort(key=lambda node: node.time)
        pair = generator.sample(lines[-8:], 2)
        fork = Node("", min(node.time for node in pair) - pace * generator.uniform(0.2, 1), pair)
        lines = [node for node in lines if node not in pair] + [fork]
    return lines[0]


def species(count: int, seed: int) -> Node:
    """Make a phylogeny with names of about 20 letters, whose tips are not all of one depth."""
    generator = random.Random(seed)
    names = (f"{_word(generator, 3, 5).title()} {_word(generator, 3, 5)}" for _ in range(count))
    return _coalescent([Node(name, generator.random()) for name in names], generator, 0.6)


def samples(count: int, seed: int) -> Node:
    """Make a dated tree of virus samples, with names of about 40 letters."""
    generator, tips = random.Random(seed), []
    for _ in range(count):
        day, place = generator.randrange(700), generator.choice(_PLACES)
        taken = date(2020, 1, 1) + timedelta(day)
        name = f"hCoV-19/{place}/{generator.randrange(10**5)}|{taken}"
        tips.append(Node(name, 2020 + day / 365.25))
    return _coalescent(tips, generator, 0.15)


def newick(node: Node, kept: Collection[Node] | None = None) -> str:
    """Write a phylogeny, or only the part of it that joins the `kept` tips."""

    def text(node: Node, since: float | None) -> str:
        ways = [c for c in node.children if kept is None or any(t in kept for t in c.tips())]
        if len(ways) == 1:
            return text(ways[0], since)
        label = f"({','.join(text(c, node.time) for c in ways)})" if ways else f"'{node.name}'"
        return label if since is None else f"{label}:{max(node.time - since, 0.02):.5f}"

    return f"{text(node, None)};"


def regraft(root: Node, generator: random.Random) -> None:
    """Move a clade of at most five tips to another branch."""
    small = [node for node in root.walk() if len(node.tips()) <= 5 and node not in root.children]
    clade = generator.choice(small)
    fork = root.parent_of(clade)
    fork.children.remove(clade)
    siblings = root.parent_of(fork).children
    siblings[siblings.index(fork)] = fork.children[0]
    host = generator.choice(list(root.walk())[1:])
    above = root.parent_of(host)
    fork.time, fork.children = (above.time + host.time) / 2, [host, clade]
    above.children[above.children.index(host)] = fork


def organisation(count: int, seed: int) -> Node:
    """Make an organisation of posts: a chief, heads, leads, and the staff of all three."""
    generator, chief = random.Random(seed), Node("Chief Executive")
    fields = generator.sample(_FIELDS.split(), 11)
    chief.children = [Node(f"Head of {name}") for name in fields[:4]]
    for name in fields[4:]:
        generator.choice(chief.children).children.append(Node(f"{name} Lead"))
    managers = list(chief.walk())
    posts = [f"{name} {post}" for name in fields for post in _POSTS.split()]
    for post in generator.sample(posts, count - len(managers)):
        generator.choice(managers).children.append(Node(post))
    return chief


def reorganise(chief: Node, generator: random.Random) -> None:
    """Give a lead and four of the staff other managers, and promote one."""
    leads = [node for node in chief.walk() if node.name.endswith("Lead")]
    heads = [node for node in chief.children if node.children]
    staff = [node for node in chief.tips() if node not in leads]
    promoted, *moved = generator.sample(staff, 6)
    moves = [(generator.choice(leads), generator.choice(heads)), (moved.pop(), promoted)]
    for node, manager in moves + [(node, generator.choice(leads)) for node in moved]:
        chief.parent_of(node).children.remove(node)
        manager.children.append(node)


def table(chief: Node) -> str:
    rows = [f"{child.name},{node.name}" for node in chief.walk() for child in node.children]
    return "\n".join(["name,manager", f"{chief.name},", *rows])


def paths(count: int, seed: int) -> list[str]:
    """List the files of a project, in folders up to three deep."""
    generator, folders = random.Random(seed), ["project"]
    while len(folders) < 1 + count // 5:
        above = generator.choice([folder for folder in folders if folder.count("/") < 3])
        folders.append(f"{above}/{_word(generator, 2, 4)}")
    names = (_word(generator, 3, 7) + generator.choice(_SUFFIXES) for _ in range(count))
    return sorted(f"{generator.choice(folders)}/{name}" for name in names)
