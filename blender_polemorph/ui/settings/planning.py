"""The settings that say how a morph is planned."""

from typing import Any, cast

from bpy.props import BoolProperty, EnumProperty, FloatProperty, StringProperty
from bpy.types import bpy_struct

METHODS = (
    ("dance", "Dance", "The full pole dance. A 3D drawing unfolds"),
    ("short", "Short", "As few moves as can be proved, for a quick transition"),
    ("paper", "Paper", "The paper's own construction, for trees of up to about 25 vertices"),
    (
        "glide",
        "Glide",
        "Easy to follow: it stays in the plane, unless the order of children differs",
    ),
    ("mobile", "Mobile", "For another order of children: clades turn about their branches"),
)
_DECOMPOSITIONS = (
    ("strahler", "Strahler", "Paths by Strahler number, which gives the fewest moves"),
    ("heavy", "Heavy Path", "Each path follows the largest subtree"),
)


class PlanningSettings:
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
        description="The share of the full dance's clearance to keep. More room takes more moves",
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

    def planning_options(self) -> dict[str, Any]:
        """Give the settings as keyword arguments for `engine.plan`."""
        plain = ("method", "decomposition", "fit", "repair", "same_scale", "changes")
        options = {name: getattr(self, name) for name in plain}
        if self.method == "short" and cast(bpy_struct, self).is_property_set("room"):
            options["room"] = self.room
        if self.method == "paper":
            options["c"] = self.constant
        return {**options, "root": self.root or None}
