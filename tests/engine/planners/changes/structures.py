"""Data structures as nested tuples (name, children), with None for a missing child, or files."""

import json

import engine


def named_edges(tree):
    """A tree from its root as such a tuple, with sorted children and without mere corners."""
    parent = engine.decompose(tree).parent.tolist()

    def below(vertex):
        children = sorted(below(child) for child, up in enumerate(parent) if up == vertex)
        is_corner = len(children) == 1 and not tree.names[vertex] and parent[vertex] >= 0
        return children[0] if is_corner else (tree.names[vertex], tuple(children))

    return below(parent.index(-1))


def unordered(node):
    return str(node[0]), tuple(sorted(unordered(child) for child in node[1] if child))


def nodes_of(node):
    return [node, *(below for child in node[1] if child for below in nodes_of(child))]


def height(node):
    return 1 + max(map(height, node[1])) if node else 0


def rotated(node, side):
    """The child on this side, 0 or 1, comes up."""
    key, children = node
    up, below = children[side]
    lowered = key, (below[1], children[1]) if side == 0 else (children[0], below[0])
    return up, (below[0], lowered) if side == 0 else (lowered, below[1])


def with_child(node, side, child):
    return node[0], (child, node[1][1]) if side == 0 else (node[1][0], child)


def avl_insert(node, key):
    if not node:
        return key, (None, None)
    side = int(key >= node[0])
    node = with_child(node, side, avl_insert(node[1][side], key))
    child = node[1][side]
    if height(child) - height(node[1][1 - side]) < 2:
        return node
    if height(child[1][1 - side]) > height(child[1][side]):
        node = with_child(node, side, rotated(child, 1 - side))
    return rotated(node, side)


def splay_insert(node, key):
    if not node or node[0] == key:
        return node or (key, (None, None))
    side = int(key > node[0])
    return rotated(with_child(node, side, splay_insert(node[1][side], key)), side)


def heap_tree(keys, index=0):
    children = (heap_tree(keys, 2 * index + side) for side in (1, 2))
    return (keys[index], tuple(children)) if index < len(keys) else None


def trie_of(words, name="."):
    letters = sorted({word[0] for word in words if word})
    return name, tuple(
        trie_of([w[1:] for w in words if w[:1] == letter], letter) for letter in letters
    )


def as_sided_json(node):
    def fields(item):
        return item and {"right": fields(item[1][1]), "val": item[0], "left": fields(item[1][0])}

    return json.dumps(fields(node))


def as_json(node):
    def fields(item):
        return {"name": item[0], "children": [fields(child) for child in item[1] if child]}

    return json.dumps(fields(node))


def as_levels(node):
    order = [node]
    for item in order:
        order += item[1] if item else ()
    return json.dumps({"level_order": [item and item[0] for item in order]})


def as_outline(node, depth=0):
    below = (as_outline(child, depth + 1) for child in node[1] if child)
    return f"{'  ' * depth}- {node[0]}\n" + "".join(below)


def as_newick(node, end=";"):
    below = ",".join(as_newick(child, "") for child in node[1] if child)
    return f"({below})" * bool(below) + f"{node[0]}{end}"


def as_table(node):
    """Its ids only count the rows."""
    rows = [(node, "")]
    for number, (item, _) in enumerate(rows):
        rows += [(child, number) for child in item[1] if child]
    return "id,parent,label\n" + "".join(
        f"{n},{up},{item[0]}\n" for n, (item, up) in enumerate(rows)
    )
