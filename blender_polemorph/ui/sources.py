"""Where a drawing comes from: a mesh object, a file or a layout."""

from typing import Any

import bpy
from bpy.props import BoolProperty, EnumProperty, IntProperty, PointerProperty, StringProperty
from bpy.types import Context, Object, UILayout, bpy_struct

from .. import engine
from ..compat import path_property
from ..scene import drawing_from_object
from ..scene.blocks.drawings import DRAWABLE
from ..scene.blocks.ownership import role_of
from .jobs import Outcome

# Saved files hold an item's number, so new items go at the end of each list.
_KINDS = (
    ("OBJECT", "Object", "The edges of a mesh, the splines of a curve or the bones of an armature"),
    ("FILE", "File", "A phylogeny, a neuron, a graph, a table or an outline, in any usual format"),
    ("LAYOUT", "Layout", "The other drawing's tree, laid out anew"),
)
LAYOUTS = (
    ("auto", "Automatic", "Tidy or radial, whichever the other drawing is not"),
    ("tidy", "Tidy", "In layers, with the root at the top"),
    ("radial", "Radial", "The root in the middle, and the leaves on a circle"),
    ("balloon", "Balloon", "Each subtree in a disc around its parent"),
    ("hv", "HV", "In nested boxes, with children to the right and below"),
    ("unrooted", "Unrooted", "Equal angles, with edges as long as their branch lengths"),
    ("canonical", "Canonical", "The paper's drawing, with each path upright"),
    ("phylogram", "Phylogram", "Elbows, with edges as long as their branch lengths"),
    ("cladogram", "Cladogram", "Elbows, with the tips aligned"),
    ("circular", "Circular", "A phylogram rolled up into a circle"),
    (
        "binary",
        "Binary",
        "A column for each vertex, so that left and right children keep their sides",
    ),
    ("chart", "Org Chart", "Boxes as large as their text, with a manager's leaves in a column"),
    ("indented", "Indented", "A row for each vertex, as in a list of folders or an outline"),
)
_DIRECTIONS = (
    ("own", "Usual Direction", "The way this layout is usually drawn"),
    *(
        (name, name.title(), f"Turn it so that it grows {name} from its root")
        for name in engine.DIRECTIONS
    ),
)
_ORDERS = (
    ("given", "As Given", "Children in the order of the file or mesh"),
    ("mirrored", "Mirrored", "The mirror image"),
    ("ladderized", "Ladderized", "Small subtrees first"),
    ("shuffled", "Shuffled", "In a random order, picked by the seed"),
    ("matched", "Matched", "As near as can be to the order in the drawing before"),
)
_FORESTS = (
    ("refuse", "Refuse", "Stop, and give the sizes of the components"),
    ("largest", "Take Largest", "Keep only the largest component"),
    ("join", "Join", "Hang all components from a new root"),
)
_LABEL_ROLES = (
    ("auto", "Automatic", "As the file suggests. A note tells where it could be either"),
    ("names", "Clade Names", "They name the clades of a phylogeny, which is matched by its tips"),
    ("keys", "Keys", "They tell which vertex is which, as in a search tree"),
    ("supports", "Supports", "They are the support values of their branches"),
    ("serials", "Serial Numbers", "They only number the vertices, and are not drawn or matched"),
)


def _can_be_drawing(_: bpy_struct, obj: Object) -> bool:
    return obj.type in DRAWABLE and not role_of(obj)


class ReadingOptions:
    """The choices for reading a file, shared with the import operator."""

    tree: StringProperty(
        name="Tree",
        description="The name or number, from 0, of one of several trees in the file. "
        "To play several in turn: all, a range such as 0-20, or every hundredth as in 0-9999:100",
    )
    forest: EnumProperty(
        name="Forest", description="What to do if the file is not one tree", items=_FORESTS
    )
    columns: StringProperty(
        name="Columns",
        description="A table's columns, as in: id=Name, parent=Boss. Empty means guess",
    )
    encoding: StringProperty(
        name="Encoding", description="For a file that is not Unicode, such as cp1251"
    )

    bends: BoolProperty(name="Keep Bends", description="Keep the bends and curves of its edges")
    inner_labels: EnumProperty(
        name="Inner Labels", description="What the labels of inner vertices are", items=_LABEL_ROLES
    )

    def read(self, path: str) -> engine.Drawing:
        return engine.read(bpy.path.abspath(path), tree=self.tree or None, **self.reading())

    def read_all(self, path: str) -> list[engine.Drawing]:
        """Read the trees that the option `tree` picks from a file, or else its one tree."""
        if not self.tree:
            return [self.read(path)]
        return engine.read_trees(bpy.path.abspath(path), self.tree, to_play=True, **self.reading())

    def reading(self) -> dict[str, Any]:
        """Give the options as keyword arguments for `engine.read`."""
        pairs = [item.partition("=") for item in self.columns.split(",") if item.strip()]
        return {
            "forest": self.forest,
            "columns": {role.strip().lower(): name.strip() for role, _, name in pairs},
            "encoding": self.encoding or None,
            "bends": self.bends,
            "inner_labels": self.inner_labels,
        }

    def draw_reading_options(self, layout: UILayout) -> None:
        for name in READING_OPTIONS:
            layout.prop(self, name)


READING_OPTIONS = ("tree", "forest", "columns", "encoding", "bends", "inner_labels")


class PoleMorphSource(bpy.types.PropertyGroup, ReadingOptions):
    """The panel's settings for one drawing: an object, a file, or a layout of another's tree."""

    kind: EnumProperty(name="Source", description="Where this drawing comes from", items=_KINDS)
    object: PointerProperty(
        name="Object",
        description="A mesh, a curve or an armature. Its transform counts. Empty means automatic",
        type=bpy.types.Object,
        poll=_can_be_drawing,
    )
    path: path_property("File", "The file with the tree")
    layout: EnumProperty(name="Layout", description="How to draw the tree", items=LAYOUTS)
    order: EnumProperty(name="Order", description="The order of children", items=_ORDERS)
    seed: IntProperty(name="Seed", description="Picks the shuffle", min=0)
    direction: EnumProperty(name="Direction", description="Which way it grows", items=_DIRECTIONS)
    root: StringProperty(
        name="Root", description="The id or label of the vertex that it hangs from"
    )
    anew: BoolProperty(
        name="Lay Out Anew", description="Draw this tree in a layout, with its own root and lengths"
    )

    def load(self) -> list[engine.Drawing]:
        """Read this source's drawings from its object or file. A mere layout has none."""
        if self.kind != "OBJECT" or not self.object:
            return self.read_all(self.path) if self.kind == "FILE" and self.path else []
        drawing = drawing_from_object(self.object)
        if not self.object.users_collection:  # it lingers for as long as the panel points at it
            drawing.notes += (f"{self.object.name!r} is in no scene, but the panel still has it.",)
        return [drawing]

    def request(self, drawing: engine.Drawing, keep_root: bool = True) -> engine.LayoutRequest:
        """Ask for this source's layout of a drawing's tree."""
        name = None if self.layout == "auto" else self.layout
        order = None if self.order == "given" else self.order
        direction = None if self.direction == "own" else self.direction
        root = self.root if keep_root and self.root else None
        if not (name or order or direction or root):
            drawing = engine.Drawing(drawing.tree, notes=drawing.notes)
        return engine.LayoutRequest(drawing, name, order, direction, root, self.seed)


def requests_from(
    sources: list[PoleMorphSource], changes: bool
) -> tuple[list[engine.LayoutRequest], bool]:
    """Load the sources, and tell whether their trees may differ, as those of one file do."""
    loaded = [source.load() for source in sources]
    if not any(loaded):
        raise engine.InputError("There is no tree yet. Pick an object or a file as the start.")
    is_series = any(len(drawings) > 1 for drawings in loaded)
    requests: list[engine.LayoutRequest] = []
    changes, given = changes or is_series, next(filter(None, loaded))[0]
    for source, drawings in zip(sources, loaded):
        if is_series and not drawings and (source.kind != "LAYOUT" or source.layout == "auto"):
            continue  # a series needs no end of ours
        if source.kind == "LAYOUT" or source.anew:
            requests += map(source.request, drawings or [given])
        else:
            requests += map(engine.LayoutRequest, drawings or [engine.Drawing(given.tree)])
        given = drawings[-1] if drawings and changes else given
    return requests, changes


class POLEMORPH_OT_add_drawing(bpy.types.Operator):
    """Add a further drawing, to play them all as a sequence"""

    bl_idname = "polemorph.add_drawing"
    bl_label = "Add Drawing"
    bl_options = {"UNDO"}

    def execute(self, context: Context) -> Outcome:
        context.scene.polemorph.more.add().kind = "LAYOUT"  # type: ignore[attr-defined]
        return {"FINISHED"}


class POLEMORPH_OT_remove_drawing(bpy.types.Operator):
    """Take this drawing out of the sequence"""

    bl_idname = "polemorph.remove_drawing"
    bl_label = "Remove Drawing"
    bl_options = {"UNDO"}

    index: IntProperty(name="Index", description="Which of the further drawings, from 0", min=0)

    def execute(self, context: Context) -> Outcome:
        context.scene.polemorph.more.remove(self.index)  # type: ignore[attr-defined]
        return {"FINISHED"}


CLASSES = (PoleMorphSource, POLEMORPH_OT_add_drawing, POLEMORPH_OT_remove_drawing)
