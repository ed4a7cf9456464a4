"""Which layouts and which method suit some drawings. Every such rule is here."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from statistics import median
from typing import NamedTuple

import numpy as np

from ..base.arguments import require_switch, require_type
from ..base.arrays import Ints
from ..base.errors import InputError, quoted, require_choice
from ..layouts import LAYOUTS, OF_HIERARCHIES, layout
from ..model.canvas import Canvas
from ..model.drawing import Drawing, as_drawing, fitted
from ..model.tree import Tree

METHODS = ("dance", "short", "paper", "glide", "mobile")
SUITED = "suited"
_MOST_IN_CHART, _MOST_INDENTED = 150, 300  # vertices
_SHORTEST_WORD = 4  # letters; shorter labels fit into the tidy layout
End = Drawing | Tree | str  # where a morph may go; a text names a layout


@dataclass(frozen=True)
class LayoutRequest:
    """A `drawing`, and what the user has asked of its layout. With nothing asked, it stays as is.

    `name` is one of LAYOUTS, or "suited" for whatever suits the tree. `order`, `direction`, `root`
    and `seed` are as for `layout`.

    >>> engine.LayoutRequest(engine.example("random")[0], "radial", order="ladderized").name
    'radial'
    """

    drawing: Drawing
    name: str | None = None
    order: str | None = None
    direction: str | None = None
    root: str | None = None
    seed: int = 0

    def __post_init__(self) -> None:
        require_type(Drawing, drawing=self.drawing)
        require_type(str | None, name=self.name, order=self.order, direction=self.direction)


class Choice(NamedTuple):
    """What to hand to `plan`. `layouts` has None for a drawing left as it is, or to `plan`."""

    drawings: list[Drawing]
    method: str
    layouts: list[str | None]


def choose(
    requests: Sequence[LayoutRequest],
    method: str | None = None,
    *,
    changes: bool = False,
    root: str | None = None,
    usual_method: str = "dance",
    for_steps: bool = False,
    canvas: Canvas | None = None,
) -> Choice:
    """Lay out drawings as the `requests` ask, and pick what they and `method` leave open.

    Without a method, trees that may differ (`changes`) glide, and others take the `usual_method`.
    The method and the layout "suited" also go by the tree: one with branch lengths glides from
    phylogram to circular, a named hierarchy between its chart and its indented list, and one in 3D
    unfolds into its phylogram. `root` and `canvas` are for all layouts.
    The start of a talk is chosen `for_steps`: it gets the layout that `plan_steps` would give it.

    >>> tree = engine.read("primates.nwk")
    >>> choice = engine.choose([engine.LayoutRequest(tree, "suited")] * 2, "suited")
    >>> choice.method, choice.layouts
    ('glide', ['phylogram', 'circular'])
    """
    require_type(Sequence, requests=requests)
    if not requests or not all(isinstance(request, LayoutRequest) for request in requests):
        raise InputError("Give a list with a LayoutRequest for each drawing.")
    require_type(str | None, method=method, root=root)
    require_switch(changes=changes, for_steps=for_steps)
    require_choice("method", method or usual_method, (*METHODS, SUITED))
    require_type(Canvas | None, canvas=canvas)
    first, usual = requests[0].drawing, canvas or Canvas()
    is_series = changes and any(request.drawing.tree is not first.tree for request in requests)
    start, end, suited_method = (None, None, None) if is_series else _suited_to(first, usual)
    if suited_method == "glide" and any(r.order in ("ladderized", "shuffled") for r in requests):
        suited_method = "mobile"
    if method in (None, SUITED):
        method = "glide" if changes else (method and suited_method) or usual_method
    requests, last = list(requests), requests[-1]
    if start and not (last.order or last.direction or last.root):  # or nothing would move
        start, end = (end, start) if requests[0].name == end or last.name == start else (start, end)
    for index, request in enumerate(requests):
        if request.name == SUITED:
            is_again = index and request.drawing is first and not end  # `plan` finds another layout
            drawing = Drawing(first.tree) if is_again else request.drawing
            requests[index] = replace(request, drawing=drawing, name=end if index else start)
    if is_series:
        requests = _in_one_layout(requests, usual)
    is_binary = changes and any(request.drawing.tree.sides is not None for request in requests)
    choice = Choice([], method, [])
    for index, request in enumerate(requests):
        drawing, name = request.drawing, None
        if _asks_something(request):
            name = request.name or (layout_for_talk(drawing, usual) if for_steps else None)
            name = name or ("binary" if is_binary else "radial" if index else "tidy")
            drawing = layout(
                drawing,
                name,
                root=request.root or root,
                order=request.order or ("matched" if changes or request.root else "given"),
                seed=request.seed,
                direction=request.direction,
                like=choice.drawings[-1] if index else None,
                canvas=canvas,
            )
            if request.root and (index or len(requests) == 1) and not for_steps:
                drawing.notes += _notes_on_root(request, choice.drawings[-1] if index else None)
        choice.drawings.append(drawing)
        choice.layouts.append(name)
    return choice


def requests_for(
    start: Drawing | Tree, end: End | Iterable[End] | None, method: str
) -> list[LayoutRequest]:
    """Tell what the arguments of `plan` ask of each drawing's layout."""
    require_type(End | Iterable | None, end=end)
    start, usual = as_drawing(start=start), SUITED if method == SUITED else None
    requests = [LayoutRequest(start, None if start.dims else usual)]
    ends = [] if end is None else [end] if isinstance(end, End) else list(end)
    for given in ends or [usual or start.tree]:
        if isinstance(given, str):  # of the tree before; one in 3D lends its real lengths
            require_choice("layout", given, (*LAYOUTS, SUITED))
            before = requests[-1].drawing
            drawing = before if given == SUITED and before.dims == 3 else Drawing(before.tree)
            requests.append(LayoutRequest(drawing, given))
        else:
            drawing = as_drawing(end=given)
            requests.append(LayoutRequest(drawing, None if drawing.dims else usual))
    return requests


def with_one_layout(
    drawings: Sequence[Drawing], root: str | None, canvas: Canvas | None
) -> list[Drawing]:
    """Lay out each drawing without coordinates like the one before, to show what differs."""
    info = next(filter(None, (drawing._layout for drawing in drawings)), None)
    canvas = canvas or (info.canvas if info else Canvas())
    name, direction = info[:2] if info else (_layout_for_series(drawings, canvas), None)
    done: list[Drawing] = []
    for drawing in drawings:
        if drawing.positions is None:
            top = root if not done or root in (*drawing.tree.ids, *drawing.tree.labels) else None
            like = done[-1] if done else None
            drawing = layout(
                drawing,
                name,
                root=top,
                order="matched",
                direction=direction,
                like=like,
                canvas=canvas,
            )
        done.append(drawing)
    return done


def with_contrasting_layouts(
    drawings: Sequence[Drawing], cores: Sequence[Ints], root: str | None
) -> list[Drawing]:
    """Give each drawing without coordinates tidy or radial, whichever its neighbour is not."""
    top = np.flatnonzero(cores[0] == (-1 if root is None else drawings[0].tree.index(root)))
    done = list(drawings)
    for index, (drawing, core) in enumerate(zip(drawings, cores)):
        if drawing.positions is not None:
            continue
        # A 3D drawing is best read as layers. A flat one most likely has them already.
        is_flat, tree = index and drawings[index - 1].dims < 3, drawing.tree
        root_id = root if tree is drawings[0].tree else next((tree.ids[v] for v in core[top]), None)
        neighbour = done[abs(index - 1)].positions
        for name in ("radial", "tidy") if is_flat else ("tidy", "radial"):
            done[index] = layout(drawing, name, root=root_id)
            points = np.asarray(done[index].positions)[core]
            if neighbour is None or not np.allclose(
                points, fitted(neighbour)[cores[abs(index - 1)]], atol=1e-4
            ):
                break
    return done


def layout_for_talk(drawing: Drawing, canvas: Canvas) -> str:
    """Name the layout that a talk about a drawing's tree starts in."""
    tree = drawing.tree
    if tree.sides is not None:
        return "binary"
    if _has_branch_lengths(tree) or tree._measured_lengths is not None:
        return "phylogram"
    return _layout_for_names([drawing], canvas) or "tidy"


def method_for_step(action: str, layout: str) -> str:
    """Name the method for a step of a talk. Only two steps change the order of children."""
    may_turn = layout not in OF_HIERARCHIES  # whose entries go straight to their new places
    return "mobile" if action in ("ladderize", "rotate") and may_turn else "glide"


def _layout_for_names(drawings: Sequence[Drawing], canvas: Canvas) -> str | None:
    """Name the layout in which these trees' names read best, if their lengths are not to show."""
    trees = [drawing.tree for drawing in drawings]
    if all(tree.kind == "phylogeny" for tree in trees):
        return "cladogram"
    if not all(map(_is_named_hierarchy, trees)):
        return None
    count = max(map(len, trees))
    is_outline = any(tree._is_outline for tree in trees) and not canvas.boxes
    if not is_outline and count <= _MOST_IN_CHART:
        return "chart"
    return "indented" if count <= _MOST_INDENTED and not canvas.boxes else None


def _is_named_hierarchy(tree: Tree) -> bool:
    """Whether it hangs from a root, and its vertices have names that are words, not mere keys."""
    names = [name for name, role in zip(tree.names, tree.roles) if role == "name"]
    are_words = bool(names) and median(map(len, names)) >= _SHORTEST_WORD
    return tree.root is not None and are_words and len(names) >= len(tree) - 1 - len(tree) // 10


def _notes_on_root(request: LayoutRequest, before: Drawing | None) -> tuple[str, ...]:
    """Point to the step reroot where a root that was asked for is hardly what is meant."""
    tree, info = request.drawing.tree, before and before._layout
    root, name = tree.index(request.root or ""), quoted(request.root or "")
    was = info.root if info and before and before.tree is tree else tree.root
    remedy = 'To root on the branch of an outgroup, use a step: --then "reroot NAMES".'
    if root == was:
        return (f"The root is at {name} already, so it does not move. {remedy}",)
    if tree.kind == "phylogeny" and tree.degrees[root] == 1:
        return (f"The tip {name} itself became the root. {remedy}",)
    return ()


def _has_branch_lengths(tree: Tree) -> bool:
    return tree.lengths is not None and bool((tree.lengths > 0).any())


def _suited_to(drawing: Drawing, canvas: Canvas) -> tuple[str | None, str | None, str | None]:
    """Name the first layout, the later ones and the method that show this drawing best, if any."""
    if drawing.dims == 3:
        return None, "phylogram", "dance"
    if not drawing.dims and _has_branch_lengths(drawing.tree):
        return "phylogram", "circular", "glide"
    if not drawing.dims and drawing.tree.sides is None:
        name = _layout_for_names([drawing], canvas)
        if name in OF_HIERARCHIES and len(drawing.tree) <= _MOST_IN_CHART:
            return name, "indented" if name == "chart" else "chart", "glide"
    return None, None, None


def _layout_for_series(drawings: Sequence[Drawing], canvas: Canvas, to_scale: bool = True) -> str:
    if any(drawing.tree.sides is not None for drawing in drawings):
        return "binary"
    to_scale = to_scale and all(_has_branch_lengths(drawing.tree) for drawing in drawings)
    return "phylogram" if to_scale else _layout_for_names(drawings, canvas) or "tidy"


def _asks_something(request: LayoutRequest) -> bool:
    return bool(request.name or request.order or request.direction or request.root)


def _in_one_layout(requests: Sequence[LayoutRequest], canvas: Canvas) -> list[LayoutRequest]:
    """Let a layout or direction that is asked of one tree go for all, so only changes move.

    What comes after the last request is left to `plan`, which shows its progress.
    """
    asked = [index for index, request in enumerate(requests) if _asks_something(request)]
    to_scale = not (requests[0].drawing.dims or 0 in asked)
    usual = _layout_for_series([request.drawing for request in requests], canvas, to_scale)
    name = next(filter(None, (request.name for request in requests)), usual)
    direction = next(filter(None, (request.direction for request in requests)), None)
    return [
        replace(request, name=request.name or name, direction=request.direction or direction)
        if index in asked or (index < max(asked, default=0) and not request.drawing.dims)
        else request
        for index, request in enumerate(requests)
    ]
