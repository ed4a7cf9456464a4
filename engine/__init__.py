"""PoleMorph's engine: crossing-free 3D morphs of tree drawings, with numpy alone.

The names in `__all__` are the public interface. Submodules are private.
"""

from .analysis.contact_marks import mark_crossings
from .analysis.linking import fewest_steps, linking_number
from .analysis.room import room_around
from .base.errors import (
    CertificationError,
    DrawingError,
    FormatError,
    InputError,
    MismatchError,
    NotATreeError,
    PoleMorphError,
)
from .base.files import replacing
from .base.scratch import Scratch
from .examples import EXAMPLES, example
from .examples.sequences import SEQUENCES, example_sequence
from .formats import TREE_SUFFIXES, read, read_trees
from .formats.assembly.request import INNER_LABELS
from .formats.morph_file import is_morph_file, load
from .formats.objects import from_object
from .formats.tables.data import read_data
from .formats.tables.joining import join_data
from .layouts import DIRECTIONS, LAYOUTS, ORDERS, layout
from .model.canvas import Canvas
from .model.changing import ChangingMorph
from .model.decomposition import DECOMPOSITIONS, decompose
from .model.drawing import Drawing
from .model.morph import ExactMorph, Morph
from .model.report import Crossing, Report
from .model.step_names import StepName
from .model.tree import Tree
from .outputs import notebook  # noqa: F401  # it registers the views for Jupyter and for `save`
from .outputs.gaps import cut_gaps
from .outputs.writing import PICTURE_SUFFIXES, write_picture
from .picture.camera.framing import Camera, aim_camera
from .picture.camera.playback import Playback
from .picture.growth import Growth
from .picture.label_table import Labels
from .picture.marks import Mark
from .picture.mesh import MorphMesh
from .picture.presenting import Picture, present
from .picture.radii import Radii
from .picture.style import CAMERAS, COLORINGS, NODES, THEMES, Style
from .picture.text.captions import VERDICT_TITLES
from .picture.text.fading import fade_labels
from .picture.timing import Timing
from .planners.planning import plan
from .preparation.choices import METHODS, LayoutRequest, choose
from .preparation.pairs import check_drawing
from .talks.planning import apply_steps, plan_steps
from .talks.steps import STEPS, read_steps
from .verifier.narrow import edges_collide
from .verifier.verdict import verify

__all__ = [
    "CAMERAS",
    "COLORINGS",
    "DECOMPOSITIONS",
    "DIRECTIONS",
    "EXAMPLES",
    "INNER_LABELS",
    "LAYOUTS",
    "METHODS",
    "NODES",
    "ORDERS",
    "PICTURE_SUFFIXES",
    "SEQUENCES",
    "STEPS",
    "THEMES",
    "TREE_SUFFIXES",
    "VERDICT_TITLES",
    "Camera",
    "Canvas",
    "CertificationError",
    "ChangingMorph",
    "Crossing",
    "Drawing",
    "DrawingError",
    "ExactMorph",
    "FormatError",
    "Growth",
    "InputError",
    "Labels",
    "LayoutRequest",
    "Mark",
    "MismatchError",
    "Morph",
    "MorphMesh",
    "NotATreeError",
    "Picture",
    "Playback",
    "PoleMorphError",
    "Radii",
    "Report",
    "Scratch",
    "StepName",
    "Style",
    "Timing",
    "Tree",
    "aim_camera",
    "apply_steps",
    "check_drawing",
    "choose",
    "cut_gaps",
    "decompose",
    "edges_collide",
    "example",
    "example_sequence",
    "fade_labels",
    "fewest_steps",
    "from_object",
    "is_morph_file",
    "join_data",
    "layout",
    "linking_number",
    "load",
    "mark_crossings",
    "plan",
    "plan_steps",
    "present",
    "read",
    "read_data",
    "read_steps",
    "read_trees",
    "replacing",
    "room_around",
    "verify",
    "write_picture",
]
