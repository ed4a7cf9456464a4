"""Binary trees as nested tuples, and moves on them."""

import numpy as np

import engine


def random_phylogeny(tips, generator):
    clades = [f"t{number}" for number in range(tips)]
    while len(clades) > 1:
        a, b = (clades.pop(generator.randrange(len(clades))) for _ in range(2))
        clades.append((a, b))
    return clades[0]


def clades_of(tree):
    found, waiting = [], [tree]
    while waiting:
        found.append(waiting.pop())
        if not isinstance(found[-1], str):
            waiting += reversed(found[-1])
    return found


def replaced(tree, old, new):
    if tree == old:
        return new
    if isinstance(tree, str):
        return tree
    kept = [clade for clade in (replaced(child, old, new) for child in tree) if clade]
    return kept[0] if len(kept) == 1 else tuple(kept)


def splits(tree, is_rooted):
    sides = []

    def tips_of(clade):
        parts = [[clade]] if isinstance(clade, str) else list(map(tips_of, clade))
        sides.append(frozenset().union(*parts))
        return sides[-1]

    whole = tips_of(tree)
    return {side if is_rooted or "t0" in side else whole - side for side in sides[:-1]}


def regrafted(tree, generator, is_rooted=False):
    """After one prune-and-regraft that changes the tree, unrooted unless it `is_rooted`."""
    while True:
        pruned = generator.choice(clades_of(tree)[1:])
        rest = replaced(tree, pruned, None)
        host = generator.choice(clades_of(rest))
        result = replaced(rest, host, (host, pruned))
        if splits(result, is_rooted) != splits(tree, is_rooted):
            return result


def newick(tree):
    return repr(tree).replace("'", "") + ";"


def tree_of(tree, names=None, **facts):
    """As the Newick reader gives it. `names` may give its tips others."""
    order, edges = [tree], []
    for number, clade in enumerate(order):
        for child in () if isinstance(clade, str) else clade:
            edges.append((number, len(order)))
            order.append(child)
    labels = [clade if isinstance(clade, str) else "" for clade in order]
    ids = [label or f"#{number}" for number, label in enumerate(labels)]
    labels = [(names or {}).get(label, label) for label in labels]
    return engine.Tree(ids, edges, root=0, labels=labels, anonymous=True, **facts)


def newick_at(morph, stop):
    """From the spans alone."""
    edges = morph.edges[(morph.spans[:, 0] <= stop) & (stop <= morph.spans[:, 1])]

    def below(vertex, parent):
        children = np.setdiff1d(edges[(edges == vertex).any(axis=1)], [vertex, parent])
        texts = [below(child, vertex) for child in children]
        return (
            morph.tree.labels[vertex]
            if not texts
            else texts[0]
            if len(texts) == 1
            else f"({','.join(texts)})"
        )

    return below(np.bincount(edges.ravel()).argmax(), -1) + ";"
