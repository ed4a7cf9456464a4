"""NEXUS: the TREE commands of its TREES blocks. All other blocks are skipped."""

from itertools import groupby, islice
from typing import NamedTuple

from ..assembly.graph import Graph
from ..assembly.request import Request
from ..text.decoding import syntax_error
from .newick import label_of, parse_tree, with_decimal_points
from .newick_tokens import COMMENT, NEXUS_TOKEN, Token, statements, tokens


class _TreeCommand(NamedTuple):
    name: str
    start: int
    stop: int
    translation: dict[str, Token]
    is_unrooted: bool


def read_nexus(text: str, request: Request) -> Graph:
    if not request.cache:
        trees = _tree_commands(text)
        request.cache.update(trees=trees, names=[tree.name for tree in trees])
    tree = request.cache["trees"][request.choose_tree(request.cache["names"])]
    description = with_decimal_points(text[tree.start : tree.stop], request)
    if description != text[tree.start : tree.stop]:
        text = text[: tree.start] + description
    graph = parse_tree(text, tree.start, tree.stop, tree.translation)
    graph.rooted = False if tree.is_unrooted else graph.rooted
    return graph


def _tree_commands(text: str) -> list[_TreeCommand]:
    """Find each TREE command of a NEXUS text, with the table that translates its tips' names."""
    trees: list[_TreeCommand] = []
    numbered: dict[str, Token] = {}  # a tree may give a taxon's number in place of its name
    translation: dict[str, Token] = {}
    by_title: dict[str, dict[str, Token]] = {}  # of several TAXA blocks
    block = title = ""
    for start, stop in statements(text):
        words = (
            token
            for token in tokens(text, start, stop, NEXUS_TOKEN)
            if token.kind != COMMENT and token.text.upper() != "#NEXUS"
        )
        first = next(words, None)
        command = first.text.lower() if first else ""
        if command == "begin":
            block = "".join(token.text.lower() for token in islice(words, 1))
            translation = numbered
        elif command in ("end", "endblock"):
            block = ""
        elif command == "taxlabels":
            taxa = list(words)
            names = {taxon.text for taxon in taxa}
            numbered = {str(n): taxon for n, taxon in enumerate(taxa, 1) if str(n) not in names}
            by_title[title] = numbered
        elif command == "title":
            title = " ".join(map(label_of, words)).lower()
        elif command == "link" and block == "trees":
            link = " ".join(map(label_of, words)).lower()
            linked = [known for known in by_title if f"taxa = {known} " in f"{link} "]
            translation = by_title[max(linked, key=len)] if linked else translation
        elif block == "trees" and command == "translate":
            entries = [list(entry) for _, entry in groupby(words, lambda token: token.kind == ",")]
            translation = {entry[0].text: _joined(entry[1:]) for entry in entries if len(entry) > 1}
        elif first and block == "trees" and command in ("tree", "utree"):
            name: list[str] = []
            for token in words:
                if token.kind == "=":
                    label, is_unrooted = " ".join(name).lstrip("* "), command == "utree"
                    trees.append(_TreeCommand(label, token.stop, stop, translation, is_unrooted))
                    break
                name.append(label_of(token))
            else:
                complaint = "a tree has no '='. Write: tree NAME = (...);"
                raise syntax_error(text, first.start, complaint)
    return trees


def _joined(words: list[Token]) -> Token:
    return words[0]._replace(text=" ".join(word.text for word in words))
