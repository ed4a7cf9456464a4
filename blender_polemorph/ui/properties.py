"""The panel's settings, kept with the scene. Saved files hold an enum item's number, so new
items go at the end of each list.
"""

from typing import Any

import bpy
from bpy.props import (
    BoolProperty,
    CollectionProperty,
    EnumProperty,
    FloatProperty,
    IntProperty,
    PointerProperty,
    StringProperty,
)

from ..compat import PATH_OPTIONS
from ..options import Output, Style
from ..scene.blocks.ownership import role_of
from ..scene.morph.record import record_of
from . import live
from .sources import PoleMorphSource

METHODS = (
    ("dance", "Dance", "The full pole dance. A 3D drawing unfolds"),
    ("short", "Short", "As few steps as can be proved, for a quick transition"),
    ("paper", "Paper", "The paper's own construction, for trees of up to about 25 vertices"),
    (
        "glide",
        "Glide",
        "Easy to follow: it stays in the plane, unless the order of children differs",
    ),
    ("mobile", "Mobile", "For another order of children: clades turn about their branches"),
)
_DECOMPOSITIONS = (
    ("strahler", "Strahler", "Paths by Strahler number, which gives the fewest steps"),
    ("heavy", "Heavy Path", "Each path follows the largest subtree"),
)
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
_QUALITIES = (
    ("draft", "Draft", "Workbench: a fraction of a second for a frame"),
    ("final", "Final", "Cycles, with soft shadows: many seconds for a frame"),
)


def _is_baked(_: Any, obj: Any) -> bool:
    return record_of(obj) is not None


def _can_be_bead(_: Any, obj: Any) -> bool:
    return obj.type in ("MESH", "CURVE", "FONT") and not role_of(obj)


def _showing(name: str) -> Any:
    """The update function of a setting that shows at once, as this field of a Style."""

    def show(settings: Any, context: Any) -> None:
        if context.scene == settings.id_data:
            live.show(settings, current_morph(context), name)

    return show


def current_morph(context: Any) -> Any:
    """What the panel shows and every button acts on: the selected morph, or else the target."""
    return _selected_morph(context) or context.scene.polemorph.live_target()


def _selected_morph(context: Any) -> Any:
    active = context.view_layer.objects.active
    return active if record_of(active) and active.select_get() else None


def _follow_target(settings: Any, context: Any) -> None:
    """Another morph that stayed selected would outrank the one just picked."""
    selected = _selected_morph(context) if context.scene == settings.id_data else None
    if selected and selected != settings.target:
        selected.select_set(False)


class PoleMorphSettings(bpy.types.PropertyGroup):
    start: PointerProperty(name="Start", description="The first drawing", type=PoleMorphSource)
    end: PointerProperty(name="End", description="The second drawing", type=PoleMorphSource)
    more: CollectionProperty(
        name="Then", description="Further drawings to visit", type=PoleMorphSource
    )
    target: PointerProperty(
        name="Morph",
        description="The morph to work on while no other is selected. Clear it to bake a new one",
        type=bpy.types.Object,
        poll=_is_baked,
        update=_follow_target,
    )
    problem: StringProperty(name="Problem", description="Why the last bake failed")
    problem_options: StringProperty(name="Remedies", description="The options that may help")
    look_problem: StringProperty(name="Problem", description="Why the look could not be changed")
    problem_has_edges: BoolProperty(name="Edges at Fault", description="Whether it can be selected")

    method: EnumProperty(name="Method", description="How to plan the morph", items=METHODS)
    root: StringProperty(
        name="Root",
        description="The id or label of the vertex at the foot of the main pole; in your own "
        "mesh, its index. Empty means automatic",
    )
    decomposition: EnumProperty(
        name="Poles", description="How to split the tree into paths", items=_DECOMPOSITIONS
    )
    fit: BoolProperty(
        name="Fit to Stage",
        description="Centre each drawing and scale it to 10 units",
        default=True,
    )
    same_scale: BoolProperty(
        name="Same Scale", description="Draw all that is to scale, such as two phylograms, to one"
    )
    changes: BoolProperty(
        name="Trees May Differ",
        description="Let vertices come and go and subtrees move, and show how",
    )
    repair: BoolProperty(
        name="Repair Crossings",
        description="Lift a drawing's crossings slightly apart into bridges",
    )
    room: FloatProperty(
        name="Room",
        description="The share of the full dance's clearance to keep. More room takes more steps",
        default=0.1,
        min=0,
        max=1,
        subtype="FACTOR",
    )
    constant: FloatProperty(
        name="Constant c",
        description="The least ratio of an annulus's radii. Smaller takes more rotations",
        default=1.5,
        min=1.02,
        max=1000,
        soft_max=4,
    )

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
        description="Start and stop each step or glide gently. The proof holds either way",
        default=True,
    )
    theme: EnumProperty(
        name="Theme",
        description="The colours of ground and tree",
        items=_THEMES,
        update=_showing("theme"),
    )
    color_by: EnumProperty(
        name="Colour By",
        description="What the colours show",
        items=_COLORINGS,
        update=_showing("color_by"),
    )
    column: StringProperty(
        name="Column",
        description="The name of the column or attribute",
        update=_showing("color_by"),
    )
    highlight: StringProperty(
        name="Highlight",
        description="Keep this vertex's subtree in colour and mute the rest. A,B is their clade",
        update=_showing("highlight"),
    )
    font: StringProperty(
        name="Font",
        description="A font file for the labels. Empty means the font of Blender's interface",
        subtype="FILE_PATH",
        options=PATH_OPTIONS,
        update=_showing("font"),
    )
    italic: BoolProperty(
        name="Italic",
        description="Slant the tips' labels, as for species",
        update=_showing("italic"),
    )
    real_radii: BoolProperty(
        name="Real Radii",
        description="Tubes as thick as the file says",
        update=_showing("real_radii"),
    )
    bead: PointerProperty(
        name="Vertices As",
        description="Draw each vertex as this object",
        type=bpy.types.Object,
        poll=_can_be_bead,
        update=_showing("bead"),
    )
    radius: FloatProperty(
        name="Radius",
        description="Of all tubes. 0 means each by the room around it",
        min=0,
        soft_max=0.3,
        precision=3,
        step=0.2,
        update=_showing("radius"),
    )
    labels: EnumProperty(
        name="Labels", description="Which labels to show", items=_LABELS, update=_showing("labels")
    )
    most_labels: IntProperty(
        name="At Most",
        description="How many labels to show at most",
        default=50,
        min=1,
        max=300,
        update=_showing("labels"),
    )
    stage: BoolProperty(
        name="Camera and Lights",
        description="Add a camera, lights and a sky, unless you have a camera of your own",
        default=True,
        update=_showing("stage"),
    )
    ground: BoolProperty(
        name="Ground",
        description="Add a ground that catches shadows",
        default=True,
        update=_showing("ground"),
    )
    camera: EnumProperty(
        name="Camera", description="How the camera moves", items=_CAMERAS, update=_showing("camera")
    )
    guides: BoolProperty(
        name="Teaching View",
        description="Caption each step, and show the paper's cones, planes, annuli and cylinders",
        update=_showing("guides"),
    )
    compare: BoolProperty(
        name="Beside the Tween",
        description="Show the straight tween alongside, with its crossings marked",
        update=_showing("compare"),
    )

    quality: EnumProperty(name="Quality", description="How to render", items=_QUALITIES)
    transparent: BoolProperty(
        name="Transparent", description="Frames and WebM without ground and sky, for slides"
    )
    loop: BoolProperty(name="Loop", description="Videos, GIFs and frames play there and back")
    use_range: BoolProperty(name="Frame Range", description="Write only some of the frames")
    first_frame: IntProperty(name="First", description="The first frame to write", default=1, min=0)
    last_frame: IntProperty(name="Last", description="The last frame to write", default=100, min=0)

    def sources(self) -> list[Any]:
        return [self.start, self.end, *self.more]

    def live_target(self) -> Any:
        """A deleted object lingers for as long as we point at it."""
        in_scene = self.target and self.id_data in self.target.users_scene
        return self.target if in_scene and record_of(self.target) else None

    def planning_options(self) -> dict[str, Any]:
        options = {
            name: getattr(self, name)
            for name in ("method", "decomposition", "fit", "repair", "same_scale", "changes")
        }
        if self.method == "short" and self.is_property_set("room"):
            options["room"] = self.room
        if self.method == "paper":
            options["c"] = self.constant
        return {**options, "root": self.root or None}

    def style(self) -> Style:
        plain = ("theme", "ease", "stage", "ground", "camera", "guides", "compare")
        return Style(
            color_by=(self.column or "path") if self.color_by == "column" else self.color_by,
            highlight=self.highlight,
            font=self.font,
            italic=self.italic,
            real_radii=self.real_radii,
            bead=self.bead.name if self.bead else "",
            radius=self.radius or None,
            duration=self.duration or None,
            labels={"auto": None, "some": self.most_labels, "none": 0}[self.labels],
            **{name: getattr(self, name) for name in plain},
        )

    def look_for_any_tree(self) -> dict[str, str]:
        """In place of those settings that name something in one tree."""
        return {"highlight": "", "color_by": "path" if self.color_by == "column" else self.color_by}

    def set_quietly(self, **values: Any) -> None:
        """Without showing them on the current morph."""
        with live.paused():
            for name, value in values.items():
                setattr(self, name, value)

    def output(self) -> Output:
        frames = (self.first_frame, self.last_frame) if self.use_range else None
        return Output(
            quality=self.quality, frames=frames, transparent=self.transparent, loop=self.loop
        )


CLASSES = (PoleMorphSettings,)
