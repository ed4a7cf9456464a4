"""A morph: keyframes that are joined by straight moves, and the stops among them."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from ..base.arguments import require_number, require_type, whole_number
from ..base.arrays import Floats, Ints, frozen
from ..base.display import Displayed, is_picture_file, save_picture
from ..base.errors import InputError, quoted
from ..base.files import FilePath, as_path
from ..base.labels import ROLES
from ..writers.morph_fields import FORMAT, RESTATED_FORMAT, json_text, write_morph_fields
from .drawing import Drawing
from .guides import Guide, guide_fields
from .report import Report
from .step_names import as_step_name
from .stop import Stop, shown_tree
from .stop_drawing import whole_drawing
from .stop_tables import (
    FIELDS,
    TREE_TABLES,
    require_entries,
    tree_entries,
    with_fields,
    with_tree_entries,
)
from .tree import Tree
from .tree_copies import Columns, OwnColors, OwnLabels, rerooted

_Entry = TypeVar("_Entry")


class _Table(Generic[_Entry]):
    """One fact of a morph's stops, as a dict by keyframe.

    The morph keeps a dict that was read or assigned, so that `stop_at` sees any change to it.
    """

    def __set_name__(self, _: type, name: str) -> None:
        self._name = name

    def __get__(self, morph: Morph | None, _: type) -> dict[int, _Entry]:
        if morph is None:  # as `help` asks the class
            return {}
        if self._name not in morph._tables:
            self.__set__(morph, _tables_of(morph, [self._name])[self._name])
        return morph._tables[self._name]

    def __set__(self, morph: Morph, entries: dict[int, _Entry]) -> None:
        require_type(Mapping, **{self._name: entries})
        morph._tables = {**morph._tables, self._name: entries}  # a copy of the morph shares the old


class Morph(Displayed):
    """Keyframes of one `tree`, joined by straight moves.

    `keyframes` has the shape (steps + 1, n, 3) and is float32, as Blender stores it. `step_names`
    has a text for each move, `method` names the planner, and `notes` are remarks for the user.
    `tree.root` and `decomposition` tell which paths were the poles.

    `stops` are the keyframes that are the given drawings, which `drawing_at` returns. `guides` are
    the shapes of the paper's construction, and `report` is the verifier's verdict once it has been
    asked. `face_on` has the stops from which the way to the next is planned to show no crossing
    from the front, so that a camera should not tilt. `is_binary` says that a given tree has left
    and right children.

    The stops' `captions`, `layouts` and `scales` are dicts by keyframe. So are the `roots`,
    `stop_labels`, `stop_colors` and `stop_data` in which stops differ from `tree`.

    >>> engine.Morph(engine.Tree("a", []), [[(0, 0, 0)], [(2, 0, 0)]]).at(0.5).tolist()
    [[1.0, 0.0, 0.0]]
    """

    _FORMAT = FORMAT
    captions, layouts, scales, roots = _Table[str](), _Table[str](), _Table[float](), _Table[int]()
    stop_labels, stop_colors, stop_data = (
        _Table[OwnLabels](),
        _Table[OwnColors](),
        _Table[Columns](),
    )

    def __init__(
        self,
        tree: Tree,
        keyframes: ArrayLike,
        step_names: Sequence[str] | None = None,
        *,
        method: str = "",
        decomposition: str = "strahler",
        notes: Iterable[str] = (),
    ) -> None:
        require_type(Tree, tree=tree)
        require_type(Iterable | None, step_names=step_names)
        require_type(Iterable, notes=notes)
        self._tree = tree
        self._keyframes = frozen(self._checked_keyframes(keyframes))
        if self._keyframes.shape[1:] != (len(tree), 3) or not len(self._keyframes):
            raise InputError(
                f"Keyframes must have the shape (steps + 1, {len(tree)}, 3), "
                f"not {self._keyframes.shape}."
            )
        numbered = (f"Step {step + 1}" for step in range(self.steps))
        self.step_names = tuple(map(as_step_name, numbered if step_names is None else step_names))
        if len(self.step_names) != self.steps:
            raise InputError(
                f"There are {len(self.step_names)} step names for {self.steps} steps. "
                "Give one name for each step, or none."
            )
        self.method = method
        self.decomposition = decomposition
        self.notes = tuple(notes)
        self.stops = tuple(sorted({0, self.steps}))
        self._whole_stops: dict[int, Stop] = {}  # by keyframe; a missing one is bare
        self._tables: dict[str, dict[int, Any]] = {}
        self.is_binary: bool = tree.sides is not None
        self.face_on: tuple[int, ...] = ()
        self.guides: tuple[Guide, ...] = ()
        self.report: Report | None = None

    def __repr__(self) -> str:
        return f"<Morph of {len(self.tree)} vertices in {self.steps} steps>"

    # Read-only, so that a report always speaks of the numbers beside it.
    @property
    def tree(self) -> Tree:
        return self._tree

    @property
    def keyframes(self) -> Floats:
        return self._keyframes

    @property
    def ids(self) -> tuple[str, ...]:
        return self._tree.ids

    @property
    def edges(self) -> Floats:
        return self._tree.edges

    @property
    def steps(self) -> int:
        return len(self._keyframes) - 1

    def at(self, time: float) -> Floats:
        """The positions at a `time` from 0 to `steps`; 2.5 is half-way from keyframe 2 to 3."""
        require_number("time", time, 0, self.steps)
        step = int(time)
        before, after = self._keyframes[[step, min(step + 1, self.steps)]]
        return self._interpolate(before, after, time - step)

    def drawing_at(self, stop: int) -> Drawing:
        """The drawing at `stop`, one of the `stops`, with the tree as it was given or edited.

        Its vertices have the morph's ids and order. Those that a talk hides there come last: a
        collapsed clade within its triangle, and what a zoom leaves out close to the clade's root.
        """
        if (stop := whole_number("stop", stop)) not in self.stops:
            raise InputError(f"Keyframe {stop} is none of the stops {self.stops}.")
        whole = stop_at(self, stop)
        bare = bare_stop(self, whole)
        drawing = whole_drawing(whole, bare, self.keyframes[stop, bare.vertices])
        drawing.caption, drawing.scale = whole.caption, whole.scale
        return drawing

    def save(self, path: FilePath, **options: Any) -> None:
        """Write a page to a `path` in .html. Each note on the picture is a UserWarning.

        A .sheet.svg gets a figure of all stops, and a .svg one of each frame. The `options` are the
        keywords of `Style`, and `size`, `fps`, `frames`, `transparent`, `loop` and `title`.
        A .npz or .json gets the morph itself.
        """
        if is_picture_file(path := as_path(path), options):
            save_picture(self, path, options)
        else:
            write_morph_fields(self._fields(), path)

    def _vertices_at(self, keyframe: int) -> Ints:
        return np.arange(len(self.tree))

    def _bare_stop(self, keyframe: int, root: int | None) -> Stop:
        tree = self.tree if root is None else rerooted(self.tree, root)
        return Stop(keyframe, tree, self._vertices_at(keyframe), root)

    def _fields(self) -> dict[str, Any]:
        """All that a morph file stores, by key."""
        stops, tables = stops_of(self), _tables_of(self, [*FIELDS, *TREE_TABLES])
        is_restated = tables["stop_labels"] or tables["stop_colors"]
        return {
            "format": RESTATED_FORMAT if is_restated else self._FORMAT,
            **_tree_fields(self.tree),
            "keyframes": self.keyframes,
            "step_names": self.step_names,
            "step_kinds": [name.kind for name in self.step_names],
            "motions": [name.motion for name in self.step_names],
            "method": self.method,
            "decomposition": self.decomposition,
            "notes": self.notes,
            "stops": self.stops,
            "roots": [tables["roots"].get(k, -1) for k in self.stops] if tables["roots"] else None,
            "face_on": self.face_on or None,
            "scales": np.array(list(tables["scales"].items())) if tables["scales"] else None,
            "captions": [stop.caption for stop in stops] if tables["captions"] else None,
            "layouts": [stop.layout for stop in stops] if tables["layouts"] else None,
            **{name: json.dumps(tables[name]) for name in TREE_TABLES if tables[name]},
            "stop_trees": _stop_trees(stops, self.tree),
            "is_binary": None
            if self.is_binary == (self.tree.sides is not None)
            else self.is_binary,
            **guide_fields(self.guides),
        }

    def _interpolate(self, before: Floats, after: Floats, share: float) -> Floats:
        return (1 - share) * before.astype(float) + share * after.astype(float)

    def _checked_keyframes(self, keyframes: ArrayLike) -> Floats:
        try:
            with np.errstate(over="ignore"):
                frames = np.array(keyframes, dtype=np.float32, order="C")
        except (TypeError, ValueError, OverflowError):
            raise InputError("Keyframes must be numbers, three for each vertex in each.") from None
        if frames.shape[1:] == (len(self.tree), 3) and not np.isfinite(frames).all():
            frame, vertex, _ = np.argwhere(~np.isfinite(frames))[0]
            raise InputError(
                f"In keyframe {frame}, vertex {quoted(self.ids[vertex])} has a coordinate that "
                "is NaN, infinite or too large for float32. Give it finite coordinates."
            )
        return frames


class ExactMorph(Morph):
    """A morph whose `keyframes` are Fractions. It can be verified and saved as JSON, not baked.

    `tree`, `step_names`, `method`, `decomposition` and `notes` are as for a `Morph`.

    >>> engine.ExactMorph(engine.Tree("a", []), [[("1/3", 0, 0)]]).keyframes[0, 0, 0]
    Fraction(1, 3)
    """

    def _fields(self) -> dict[str, Any]:
        texts = np.frompyfunc(_as_text, 1, 1)(self.keyframes).tolist()
        return {**super()._fields(), "keyframes": texts, "exact": True}

    def _interpolate(self, before: Floats, after: Floats, share: float) -> Floats:
        return before + Fraction(share) * (after - before)

    def _checked_keyframes(self, keyframes: ArrayLike) -> Floats:
        try:
            return np.array(np.frompyfunc(Fraction, 1, 1)(np.array(keyframes, dtype=object)))
        except (TypeError, ValueError, OverflowError):
            raise InputError("Exact keyframes must be rational numbers.") from None


def assemble(morph: Morph, stops: Iterable[Stop]) -> None:
    """Give a morph its stops. Of several on one keyframe, the last counts."""
    morph._whole_stops, morph._tables = {stop.keyframe: stop for stop in stops}, {}
    morph.stops = tuple(morph._whole_stops)


def stops_of(morph: Morph) -> list[Stop]:
    return [stop_at(morph, keyframe) for keyframe in morph.stops]


def stop_at(morph: Morph, keyframe: int) -> Stop:
    """Give the stop on a keyframe, with whatever a script has changed in the morph's tables."""
    entries = {name: table.get(keyframe) for name, table in morph._tables.items()}
    require_entries(entries)
    stop = morph._whole_stops.get(keyframe) or morph._bare_stop(keyframe, entries.get("roots"))
    stop = with_fields(stop, entries)
    if entries.keys().isdisjoint(TREE_TABLES):
        return stop
    return with_tree_entries(stop, bare_stop(morph, stop), entries)


def bare_stop(morph: Morph, stop: Stop) -> Stop:
    """Tell a stop as the morph's own vertices and edges have it."""
    return morph._bare_stop(stop.keyframe, stop.root)


def shown_at(morph: Morph, keyframe: int) -> Drawing:
    """Give just what is drawn at a stop, in which a triangle is a vertex with three tips."""
    bare = bare_stop(morph, stop := stop_at(morph, keyframe))
    return Drawing(shown_tree(stop, bare), morph.keyframes[keyframe, bare.vertices])


def _tables_of(morph: Morph, names: Sequence[str]) -> dict[str, dict[int, Any]]:
    tables: dict[str, dict[int, Any]] = {name: {} for name in names}
    for stop in stops_of(morph):
        entries = {name: getattr(stop, field) for name, field in FIELDS.items()}
        if not tables.keys().isdisjoint(TREE_TABLES):
            entries |= tree_entries(stop, bare_stop(morph, stop))
        for name in (name for name in names if entries[name] not in (None, "")):
            tables[name][stop.keyframe] = entries[name]
    return tables


def _tree_fields(tree: Tree) -> dict[str, Any]:
    return {
        "ids": tree.ids,
        "edges": tree.edges,
        "root": tree.root,
        "labels": tree.labels if any(tree.labels) else None,
        "lengths": tree.lengths,
        "radii": tree.radii,
        "colors": tree.colors,
        "attributes": json.dumps(tree.attributes) if tree.attributes else None,
        "branch_attributes": tree.branch_attributes or None,
        "kind": tree.kind,
        "rooted": tree.rooted,
        "roles": np.fromiter(map(ROLES.index, tree.roles), np.int8),
        "sides": tree.sides,
        "bends": np.flatnonzero(tree.bends) if tree.bends.any() else None,
    }


def _stop_trees(stops: Sequence[Stop], own: Tree) -> str | None:
    """Write the stops' trees as JSON, each only once, unless all are the morph's `own`."""
    trees = list(dict.fromkeys(stop.tree for stop in stops if stop.tree is not own))
    if not trees:
        return None
    rows = [None if s.tree is own else [trees.index(s.tree), s.vertices] for s in stops]
    fields = [{k: v for k, v in _tree_fields(tree).items() if v is not None} for tree in trees]
    return json_text({"trees": fields, "stops": rows})


def _as_text(number: Fraction) -> str:
    # Digits go through Decimal, as str refuses to convert more than 4,300 of them.
    return f"{Decimal(number.numerator)}/{Decimal(number.denominator)}".removesuffix("/1")
