"""The steps that change a tree itself: its root, its order and its tips. Some return notes."""

import math
from itertools import accumulate, pairwise

from ..base.errors import InputError, counted, listed, quoted
from ..layouts.rerooting import turn_children
from .draft import Draft

_SAME = 1e-9  # of a path's length: a root so near to a vertex is that vertex


def reroot(draft: Draft, outgroup: list[int], new_id: str) -> list[str]:
    """Root the tree in the middle of the branch that parts the outgroup's tips from the rest."""
    _trim_stem(draft)
    tips = _all_tips(draft)
    chosen = {tip for top in outgroup for tip in ([top] if top in tips else draft.tips(top))}
    if len(chosen) == len(tips):
        raise InputError("That is the whole tree. Name the tips of the outgroup, one by one.")
    # Each branch has two sides. Find the smallest side that has all of the outgroup.
    held, sizes, sides = draft.tip_counts(chosen), draft.tip_counts(), list[tuple[int, int]]()
    for vertex in draft.below(draft.root)[1:]:
        if held[vertex] in (0, len(chosen)):
            sides.append((sizes[vertex] if held[vertex] else len(tips) - sizes[vertex], vertex))
    size, lower = min(reversed(sides), key=lambda side: side[0])
    if size > len(chosen):
        side = set(draft.tips(lower)) if held[lower] else tips - set(draft.tips(lower))
        names = [quoted(draft.names[tip] or draft.ids[tip]) for tip in sorted(side - chosen)]
        raise InputError(
            f"No branch parts these tips from the rest. In the way: {listed(names, 8)}. Name "
            "them too, or write A..B for the whole clade of A and B."
        )
    upper = draft.parents[lower]
    path = [*_branch_from(draft, upper, lower)[::-1], *_branch_from(draft, lower, upper)]
    return _root_half_way(draft, path, new_id, must_part=True)


def midpoint(draft: Draft, new_id: str) -> list[str]:
    """Root the tree half-way along the longest path between two tips."""
    _trim_stem(draft)
    tips, order = sorted(_all_tips(draft)), draft.below(draft.root)
    if len(tips) < 2:
        raise InputError("The tree has one vertex, and so no path. Leave this step out.")
    missing = sum(math.isnan(draft.lengths[vertex]) for vertex in order[1:])
    has_lengths = any(draft.lengths[vertex] > 0 for vertex in order[1:])
    lengths = [_positive(length) if has_lengths else 1 for length in draft.lengths]

    def farthest_from(start: int) -> int:
        distances, way = {start: 0.0}, draft.path_to_root(start)
        for lower, upper in pairwise(way):
            distances[upper] = distances[lower] + lengths[lower]
        for vertex in (vertex for vertex in order if vertex not in distances):
            distances[vertex] = distances[draft.parents[vertex]] + lengths[vertex]
        return max((tip for tip in tips if tip != start), key=distances.__getitem__)

    first = farthest_from(tips[0])
    up, down = draft.path_to_root(first), draft.path_to_root(farthest_from(first))
    shared = len(set(up) & set(down))
    notes = _root_half_way(draft, up[: len(up) - shared + 1] + down[:-shared][::-1], new_id)
    if not has_lengths:
        return [*notes, "The tree has no branch lengths, so edges were counted."]
    without = f"{counted(missing, 'branch', 'branches')} without a length counted as 0."
    return [*notes, without] if missing else notes


def ladderize(draft: Draft) -> None:
    """Sort all children by their number of tips, the fewest first."""
    counts, draft.sides = draft.tip_counts(), [0] * len(draft.ids)
    for children in draft.children:
        children.sort(key=counts.__getitem__)


def rotate(draft: Draft, top: int) -> None:
    """Turn a clade over, so that its tips come in the opposite order."""
    for vertex in draft.below(top):
        draft.children[vertex].reverse()
        draft.sides[vertex] *= 1 if vertex == top else -1


def drop(draft: Draft, tops: list[int]) -> list[str]:
    """Prune these clades. A fork that is left with one branch goes, and the lengths add up."""
    gone, lost = {vertex for top in set(tops) for vertex in draft.below(top)}, []
    for vertex in draft.below(draft.root)[::-1]:
        children = draft.children[vertex]
        kept = draft.children[vertex] = [child for child in children if child not in gone]
        if len(kept) < len(children) and vertex not in gone and draft.is_only_a_fork(vertex):
            if not kept:
                gone.add(vertex)
            elif len(kept) == 1:  # what is left of a clade keeps its name, if it has room for one
                if draft.children[kept[0]] and not draft.names[kept[0]]:
                    draft.names[kept[0]] = draft.names[vertex]
                elif draft.names[vertex]:
                    lost.append(quoted(draft.names[vertex]))
                draft.bypass(vertex)
    if draft.root in gone:
        raise InputError("Nothing would be left of the tree. Drop less.")
    return [f"With one branch left, these clades are gone: {listed(lost)}."] if lost else []


def _positive(length: float) -> float:
    return length if length > 0 else 0.0  # also for NaN


def _trim_stem(draft: Draft) -> None:
    """Take away an unnamed branch above the first fork, which would become a tip."""
    while len(draft.children[draft.root]) == 1 and not draft.names[draft.root]:
        draft.bypass(draft.root)


def _all_tips(draft: Draft) -> set[int]:
    """The tips, and the root too if it has one branch, as a tree may be written from a tip."""
    tips = set(draft.tips(draft.root))
    return tips | {draft.root} if len(draft.children[draft.root]) == 1 else tips


def _branch_from(draft: Draft, before: int, vertex: int) -> list[int]:
    """Follow a branch away from `before`, through all vertices that are no forks, to its end."""
    path = [vertex]
    while draft.is_only_a_fork(vertex):
        around = draft.children[vertex] + ([] if vertex == draft.root else [draft.parents[vertex]])
        if len(around) != 2:
            break
        before, vertex = vertex, sum(around) - before
        path.append(vertex)
    return path


def _root_half_way(
    draft: Draft, path: list[int], new_id: str, must_part: bool = False
) -> list[str]:
    """Move the root to the middle of a path. If it `must_part` the ends, it is at neither."""
    lowers = [a if draft.parents[a] == b else b for a, b in pairwise(path)]
    pieces = [_positive(draft.lengths[lower]) for lower in lowers]
    pieces = pieces if any(pieces) else [1] * len(pieces)
    reached = [0, *accumulate(pieces)]
    half, inner = reached[-1] / 2, range(must_part, len(path) - must_part)
    root = next((path[i] for i in inner if abs(reached[i] - half) <= _SAME * half), None)
    if root is None:
        index = next(index for index in range(len(pieces)) if reached[index + 1] > half)
        share = (half - reached[index]) / pieces[index]
        root = _split(
            draft, lowers[index], share if lowers[index] == path[index] else 1 - share, new_id
        )
    draft.is_rooted = True
    return _turn_around(draft, root)


def _split(draft: Draft, lower: int, share: float, new_id: str) -> int:
    """Add a vertex at this share of the way up a branch. Both parts keep the branch's support."""
    parent, length = draft.parents[lower], draft.lengths[lower]
    new, siblings = draft.add(new_id, parent, length * (1 - share)), draft.children[parent]
    siblings[siblings.index(lower)] = siblings.pop()
    draft.children[new], draft.parents[lower], draft.lengths[lower] = [lower], new, length * share
    draft.branches[new] = draft.branches[lower] if draft.children[lower] else -1
    return new


def _turn_around(draft: Draft, root: int) -> list[str]:
    """Make a vertex the root, with the branches in the same circular order at each vertex."""
    path = draft.path_to_root(root)
    if len(path) == 1:
        return []
    turn_children(draft.children, path, draft.tip_counts())
    for lower, upper in reversed(list(pairwise(path))):
        draft.lengths[upper], draft.branches[upper] = draft.lengths[lower], draft.branches[lower]
        draft.parents[upper], draft.sides[upper] = lower, 0
    draft.root, draft.parents[root], draft.branches[root], draft.sides[root] = root, -1, -1, 0

    # In a phylogeny, a clade's name speaks of the tips below it, and those are others now.
    wrong = [v for v in path if draft.names[v] and draft.children[v]]
    wrong = wrong if draft.given.kind == "phylogeny" else []
    names = listed([quoted(draft.names[vertex]) for vertex in wrong])
    for vertex in wrong:
        draft.names[vertex] = ""
    if len(draft.children[path[-1]]) == 1 and draft.is_only_a_fork(path[-1]):
        draft.bypass(path[-1])
    note = f"From the new root these are no clades, so their names are gone: {names}."
    return [note] if wrong else []
