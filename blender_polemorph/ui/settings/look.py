"""The settings that say how a morph looks and plays. Most show on the current morph at once."""

from collections.abc import Callable
from typing import Any

import bpy
from bpy.props import (
    BoolProperty,
    EnumProperty,
    FloatProperty,
    IntProperty,
    PointerProperty,
    StringProperty,
)
from bpy.types import Context, Object, PropertyGroup, bpy_struct

from ...compat import path_property
from ...engine import Style
from ...scene.blocks.ownership import role_of
from .. import live
from ..selection import current_morph

_THEMES = (
    ("dark", "Dark", "Bright tubes on a dark ground"),
    ("light", "Light", "For print and white slides"),
)
_COLORINGS = (
    ("path", "Path", "A colour for each pole, so that it can be followed"),
    ("depth", "Depth", "A gradient from the root to the leaves"),
    ("file", "File", "The start file's own colours, if it has any"),
    ("change", "Change", "Pick out what moves, leaves and arrives as the tree changes"),
    ("column", "Column", "A column or attribute of the file, with a legend"),
    ("none", "Plain", "One colour for the whole tree"),
)
_NODES = (
    ("auto", "Automatic", "Discs for a binary tree whose keys fit into them, and else beads"),
    ("beads", "Beads", "Small spheres, with the labels beside them"),
    ("discs", "Discs", "Each label inside a disc"),
    ("boxes", "Boxes", "Each label inside a box"),
)
_AXES = (
    ("none", "None", "A scale bar, if the drawing is to scale"),
    ("auto", "Automatic", "Years if the tips have dates, and else the time before the present"),
    ("ago", "Before Present", "The time before the latest tip"),
    ("date", "Up to a Date", "Years, given the date of the latest tip"),
)
_CAMERAS = (
    ("follow", "Follow", "Keep the tree large in the picture"),
    ("still", "Still", "One view that holds the whole morph"),
    ("orbit", "Orbit", "Follow, and circle the tree once"),
)
_LABELS = (
    ("auto", "Automatic", "All labels of a small tree, and the most important of a large one"),
    ("some", "Up To", "As many as fit, up to a number"),
    ("none", "None", "No labels"),
)


def _can_be_bead(_: bpy_struct, obj: Object) -> bool:
    return obj.type in ("MESH", "CURVE", "FONT") and not role_of(obj)


def _updater(name: str) -> Callable[[PropertyGroup, Context], None]:
    """Make the update function of a setting that shows at once, as this field of a Style."""

    def show(settings: PropertyGroup, context: Context) -> None:
        if context.scene == settings.id_data:
            live.show(context.scene, current_morph(context), name)

    return show


def _switch(field: str, name: str, description: str, default: bool = False) -> Any:
    return BoolProperty(name=name, description=description, default=default, update=_updater(field))


def _text(field: str, name: str, description: str) -> Any:
    return StringProperty(name=name, description=description, update=_updater(field))


def _listed(text: str) -> tuple[str, ...]:
    return tuple(filter(None, map(str.strip, text.split(";"))))


def _menu(field: str, name: str, description: str, items: tuple[tuple[str, str, str], ...]) -> Any:
    return EnumProperty(name=name, description=description, items=items, update=_updater(field))


class LookSettings:
    duration: FloatProperty(
        name="Seconds",
        description="The length of the whole animation. 0 means automatic",
        min=0,
        max=3600,
        precision=1,
        step=50,
    )
    ease: BoolProperty(
        name="Ease",
        description="Start and stop each move or glide gently. The proof holds either way",
        default=True,
    )
    theme: _menu("theme", "Theme", "The colours of ground and tree", _THEMES)
    color_by: _menu("color_by", "Colour By", "What the colours show", _COLORINGS)
    column: _text("color_by", "Column", "The name of the column or attribute")
    highlight: _text(
        "highlight",
        "Highlight",
        "Keep this vertex's subtree in colour and mute the rest. A,B is their clade, "
        "A,B=orange also colours it, and a semicolon parts several",
    )
    font: path_property(
        "Font",
        "A font file for all text. Empty means the font of Blender's interface",
        update=_updater("font"),
    )
    italic: _switch("italic", "Italic", "Slant the tips' labels, as for species")
    real_radii: _switch("real_radii", "Real Radii", "Tubes as thick as the file says")
    bead: PointerProperty(
        name="Vertices As",
        description="Draw each vertex as this object",
        type=bpy.types.Object,
        poll=_can_be_bead,
        update=_updater("bead"),
    )
    radius: FloatProperty(
        name="Radius",
        description="Of all tubes. 0 means each by the room around it",
        min=0,
        soft_max=0.3,
        precision=3,
        step=0.2,
        update=_updater("radius"),
    )
    labels: _menu("labels", "Labels", "Which labels to show", _LABELS)
    most_labels: IntProperty(
        name="At Most",
        description="How many labels to show at most",
        default=50,
        min=1,
        max=300,
        update=_updater("labels"),
    )
    stage: _switch(
        "stage",
        "Camera and Lights",
        "Add a camera, lights and a sky, unless you have a camera of your own",
        default=True,
    )
    ground: _switch("ground", "Ground", "Add a ground that catches shadows", default=True)
    camera: _menu("camera", "Camera", "How the camera moves", _CAMERAS)
    guides: _switch(
        "guides",
        "Teaching View",
        "Caption each move, and show the paper's cones, planes, annuli and cylinders",
    )
    compare: _switch(
        "compare",
        "Beside the Tween",
        "Show the straight tween alongside, with its crossings marked",
    )
    nodes: _menu("nodes", "Nodes", "How vertices and their labels are drawn", _NODES)
    label_by: _text("label_by", "Label By", "The column to take labels from. Empty means the names")
    strips: _text(
        "strips", "Strips", "Columns to show as blocks beside the tips. A semicolon parts several"
    )
    clades: _text(
        "clades",
        "Clade Bars",
        "A clade's name, or A,B=Text for the clade of two tips. A semicolon parts several",
    )
    show_support: _switch("support", "Supports", "Write the support values at their branches")
    least_support: FloatProperty(
        name="From", description="The least support to write", min=0, update=_updater("support")
    )
    axis: _menu(
        "axis", "Time Axis", "An axis for a dated tree. Bake again to line up a series", _AXES
    )
    latest_date: _text("axis", "Latest Tip", "Its date, such as 2020-03-15 or 2020.2")

    def style(self) -> Style:
        plain = ("theme", "ease", "stage", "ground", "camera", "guides", "compare", "nodes")
        return Style(
            color_by=(self.column or "path") if self.color_by == "column" else self.color_by,
            highlight=_listed(self.highlight) if ";" in self.highlight else self.highlight,
            label_by=self.label_by.strip(),
            strips=_listed(self.strips),
            clades=_listed(self.clades),
            support=round(self.least_support, 5) if self.show_support else None,
            axis={"none": "", "date": self.latest_date or "auto"}.get(self.axis, self.axis),
            font=self.font,
            italic=self.italic,
            real_radii=self.real_radii,
            bead=self.bead.name if self.bead else "",
            radius=min(max(self.radius, 1e-9), 1e9) if self.radius else None,
            duration=max(self.duration, 0.01) if self.duration else None,
            labels={"auto": None, "some": self.most_labels, "none": 0}[self.labels],
            **{name: getattr(self, name) for name in plain},
        )

    def look_for_any_tree(self) -> dict[str, str]:
        """Give neutral values for the settings that name something in one tree."""
        coloring = "path" if self.color_by == "column" else self.color_by
        return {
            **dict.fromkeys(("highlight", "label_by", "strips", "clades"), ""),
            "color_by": coloring,
        }
