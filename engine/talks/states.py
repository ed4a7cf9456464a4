"""How a tree stands after each step of a talk. All bad input is found here, before any planning."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from ..base.arguments import require_type
from ..base.errors import InputError, quoted, require_choice
from ..base.files import FilePath
from ..base.labels import plain_name
from ..formats import read
from ..formats.assembly.values import as_color, maybe_number
from ..layouts import LAYOUTS, MIRRORED_AS_DRAWN
from ..layouts.matched import sort_like
from ..layouts.rerooting import rooting_as_drawn
from ..layouts.running import WITH_ELBOWS
from ..model.canvas import Canvas
from ..model.drawing import Drawing, without_bend_vertices
from ..model.tree import Tree
from ..model.tree_copies import rerooted
from ..preparation.bundles import unbundled
from ..preparation.choices import layout_for_talk
from . import editing
from .draft import Draft
from .names import Names
from .steps import TalkStep, naming_step

_READING_PACE = 14  # letters a second
_READING_OPTIONS = ("forest", "columns", "encoding", "bends", "inner_labels")


class Collapsed(NamedTuple):
    """A clade that is drawn as a triangle, whose `corners` are the tips with these ids."""

    title: str
    corners: tuple[str, str]


@dataclass(frozen=True)
class State:
    """A tree in a talk, with its edges in the order of the children, and how it is shown.

    That order `is_clockwise` or not in every layout, so that a change of layout keeps the
    embedding. Clades are known by the id of their top vertex. A `drawing` is the file's own, while
    no step has moved it. `seconds` is how long the talk rests here, or 0 for as long as usual.
    """

    tree: Tree
    layout: str
    direction: str | None
    is_mirrored: bool
    is_clockwise: bool
    file: Path | None
    canvas: Canvas
    step: TalkStep = TalkStep("", "")  # noqa: RUF009  # the one that led here
    drawing: Drawing | None = None
    collapsed: Mapping[str, Collapsed] = field(default_factory=dict)
    zoom: str | None = None
    highlighted: frozenset[str] | None = None
    highlight_color: tuple[float, float, float] | None = None
    color_by: str = ""
    caption: str = ""
    next_caption: str = ""
    seconds: float = 0
    notes: tuple[str, ...] = ()
    former: tuple[Tree, ...] = ()  # to tell a name that is gone from a misspelt one


def states_of(
    start: Drawing,
    steps: Sequence[TalkStep],
    file: FilePath | None,
    reading: Mapping[str, Any] | None,
    canvas: Canvas | None = None,
) -> list[State]:
    """List the state at the start and after each step."""
    require_type(str | PathLike | None, file=file)
    require_type(Mapping | None, reading=reading)
    require_type(Canvas | None, canvas=canvas)
    reading = reading or {}
    for option in reading:
        require_choice("option for reading", option, _READING_OPTIONS)
    states = [_first_state(start, Path(file) if file else None, canvas)]
    for number, step in enumerate(steps, 1):
        with naming_step(f"Step {number}", str(step)):
            state = replace(states[-1], step=step, seconds=0, notes=())
            state = _after(state, f"#root {number}", reading)
        notes = state.notes
        if states[-1].drawing and not state.drawing and step.action not in LAYOUTS:
            notes += (f"The file's coordinates give way to the layout {state.layout}.",)
        notes = tuple(f"Step {number}: {note}" for note in notes)
        states.append(replace(state, notes=notes, former=(*state.former, states[-1].tree)))
    return states


def _first_state(start: Drawing, file: Path | None, canvas: Canvas | None) -> State:
    start = unbundled(without_bend_vertices(start))
    info, notes = start._layout, start.notes
    canvas = canvas or (info.canvas if info else Canvas())
    name = info.name if info else layout_for_talk(start, canvas)
    is_mirrored = bool(info and info.is_mirrored and name in MIRRORED_AS_DRAWN)
    is_clockwise = name in WITH_ELBOWS and not is_mirrored
    rooting = rooting_as_drawn(start, is_clockwise) if len(start.tree) > 1 else None
    tree = Draft(rerooted(start.tree, rooting.root if rooting else 0), rooting).tree()
    state = State(tree, name, info and info.direction, is_mirrored, is_clockwise, file, canvas)
    if start.dims == 3 and not info:
        notes += (f"Steps need a flat drawing, so the tree starts in the layout {name}.",)
    drawing = start if start.dims == 2 and not info else None
    return replace(state, drawing=drawing, caption=start.caption, notes=notes)


def _after(state: State, new_id: str, reading: Mapping[str, Any]) -> State:
    """Carry out a state's step."""
    action, argument = state.step
    if action == "say":
        seconds = 1 + len(argument) / _READING_PACE if argument else 0
        return replace(state, caption=argument, next_caption=argument, seconds=seconds)
    if action == "wait":
        return replace(state, seconds=maybe_number(argument) or 0)
    # A caption announces the step after it, unless that step goes back to the whole tree.
    goes_back = action in ("zoom", "highlight", "color-by") and not argument
    state = replace(state, caption="" if goes_back else state.next_caption, next_caption="")
    if action == "color-by":
        return replace(state, color_by=_unquoted(argument))
    draft = Draft(state.tree)
    names = Names(draft, {key: clade.title for key, clade in state.collapsed.items()}, state.former)
    if action == "highlight":
        return _highlighting(state, draft, names, argument)
    state = replace(state, drawing=None)
    if action in LAYOUTS:
        return replace(state, layout=action)
    if action == "tree":
        return _with_other_tree(state, argument, reading)
    if action == "zoom":
        return replace(
            state, zoom=draft.ids[_inner(draft, names.clade(argument))] if argument else None
        )
    if action == "collapse":
        top, title = names.titled_clade(argument)
        clade = Collapsed(title, _corners(draft, _inner(draft, top)))
        return replace(state, collapsed={**state.collapsed, draft.ids[top]: clade})
    if action == "expand":
        return _expanded(state, draft, names.clade(argument) if argument else None)
    if action == "ladderize":
        editing.ladderize(draft)
    elif action == "rotate":
        editing.rotate(draft, _inner(draft, names.clade(argument)))
    elif action == "drop":
        notes = editing.drop(draft, names.each(argument))
        return _with_clades_kept(state, draft.tree(), notes)
    elif action == "reroot":
        notes = editing.reroot(draft, names.each(argument), new_id)
        return _with_clades_kept(state, draft.tree(), notes)
    else:
        notes = editing.midpoint(draft, new_id)
        return _with_clades_kept(state, draft.tree(), notes)
    return replace(state, tree=draft.tree())


def _highlighting(state: State, draft: Draft, names: Names, argument: str) -> State:
    if not argument:
        return replace(state, highlighted=None, highlight_color=None)
    top, text = names.clade_and_value(argument)
    color = as_color(_unquoted(text)) if text else None
    if text and color is None:
        raise InputError(f"{quoted(text)} is no colour. Write one such as red or #d55e00.")
    ids = frozenset(draft.ids[vertex] for vertex in draft.below(top))
    return replace(state, highlighted=ids, highlight_color=color)


def _unquoted(text: str) -> str:
    return text[1:-1] if len(text) > 2 and text[0] == text[-1] in "\"'" else text


def _inner(draft: Draft, vertex: int) -> int:
    if not draft.children[vertex]:
        raise InputError(
            f"{quoted(draft.names[vertex] or draft.ids[vertex])} is a tip. Name a clade, or two of "
            "its tips with a comma between them."
        )
    return vertex


def _corners(draft: Draft, top: int) -> tuple[str, str]:
    """Pick the outermost tips of a clade, or two ids of no vertex if it does not fork at once."""
    tips, key = draft.tips(top), draft.ids[top]
    if len(draft.children[top]) < 2:
        return f"#first corner of {key}", f"#last corner of {key}"
    return draft.ids[tips[0]], draft.ids[tips[-1]]


def _expanded(state: State, draft: Draft, top: int | None) -> State:
    """Expand the triangles that hide a clade, or else those within it, or without a clade all."""
    keys = set(state.collapsed)
    if top is not None:
        hiding = keys & {draft.ids[vertex] for vertex in draft.path_to_root(top)}
        keys = hiding or keys & {draft.ids[vertex] for vertex in draft.below(top)}
    if not keys and top is not None:
        raise InputError("Nothing is collapsed there. Collapse it first, or leave this step out.")
    return replace(state, collapsed={k: c for k, c in state.collapsed.items() if k not in keys})


def _with_clades_kept(state: State, tree: Tree, notes: list[str]) -> State:
    """Go on to an edited tree. What is collapsed or zoomed stays so, if it is still a clade."""
    old, new = Draft(state.tree), Draft(tree)
    was, now = ({key: vertex for vertex, key in enumerate(draft.ids)} for draft in (old, new))

    def found_again(key: str) -> int | None:
        tips = {now[old.ids[tip]] for tip in old.tips(was[key]) if old.ids[tip] in now}
        tops = [now[key]] if key in now else []
        if tips:
            tops.append(new.common_ancestor([*tips]))
        return next((top for top in tops if new.children[top] and set(new.tips(top)) == tips), None)

    collapsed = {}
    for key, clade in state.collapsed.items():
        if (top := found_again(key)) is None:
            notes.append(f"{quoted(clade.title)} is no clade any more, and so no triangle.")
        else:
            is_intact = new.ids[top] == key and all(corner in now for corner in clade.corners)
            corners = clade.corners if is_intact else _corners(new, top)
            collapsed[new.ids[top]] = Collapsed(clade.title, corners)
    top = found_again(state.zoom) if state.zoom else None
    if state.zoom and top is None:
        notes.append("What was zoomed in on is no clade any more, so the whole tree shows.")
    zoom = None if top is None else new.ids[top]
    return replace(state, tree=tree, collapsed=collapsed, zoom=zoom, notes=tuple(notes))


def _with_other_tree(state: State, name: str, reading: Mapping[str, Any]) -> State:
    """Go on to a file, or else to a tree of the present file, in the order nearest to this one."""
    name = _unquoted(name)
    beside = [state.file.parent / name] if state.file else []
    if file := next(filter(_is_file, [Path(name), *beside]), None):
        drawing = read(file, **reading)
    elif file := state.file:
        try:
            drawing = read(file, tree=name, **reading)
        except InputError as error:
            raise InputError(f"There is no such file, nor such a tree. {error}") from None
    else:
        raise InputError("There is no such file, and the tree is not from one. Name a file.")
    tree = without_bend_vertices(drawing).tree
    rooting = rooting_as_drawn(Drawing(tree), state.is_clockwise)
    if tree.sides is None:
        sort_like(tree, rooting, Drawing(state.tree))
    tree, highlighted = Draft(tree, rooting).tree(), state.highlighted
    if highlighted:
        rows = zip(state.tree.ids, state.tree.names)
        names = {plain_name(name) for key, name in rows if name and key in highlighted}
        highlighted = frozenset(k for k, n in zip(tree.ids, tree.names) if plain_name(n) in names)
    state = replace(state, tree=tree, file=file, collapsed={}, zoom=None)
    return replace(state, highlighted=highlighted, notes=drawing.notes)


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:  # such as a name that is too long
        return False
