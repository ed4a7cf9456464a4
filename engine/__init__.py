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
from .layouts import DIRECTIONS, LAYOUTS, ORDERS, layout
from .model.changing import ChangingMorph
from .model.decomposition import DECOMPOSITIONS, decompose
from .model.drawing import Drawing
from .model.morph import ExactMorph, Morph
from .model.report import Crossing, Report
from .model.step_names import StepName
from .model.tree import Tree
from .planners.planning import METHODS, plan
from .preparation.choices import LayoutRequest, choose
from .preparation.pairs import check_drawing
from .verifier.narrow import edges_collide
from .verifier.verdict import verify

__all__ = [
    "DECOMPOSITIONS",
    "DIRECTIONS",
    "EXAMPLES",
    "INNER_LABELS",
    "LAYOUTS",
    "METHODS",
    "ORDERS",
    "SEQUENCES",
    "TREE_SUFFIXES",
    "CertificationError",
    "ChangingMorph",
    "Crossing",
    "Drawing",
    "DrawingError",
    "ExactMorph",
    "FormatError",
    "InputError",
    "LayoutRequest",
    "MismatchError",
    "Morph",
    "NotATreeError",
    "PoleMorphError",
    "Report",
    "Scratch",
    "StepName",
    "Tree",
    "check_drawing",
    "choose",
    "decompose",
    "edges_collide",
    "example",
    "example_sequence",
    "fewest_steps",
    "from_object",
    "is_morph_file",
    "layout",
    "linking_number",
    "load",
    "mark_crossings",
    "plan",
    "read",
    "read_trees",
    "replacing",
    "room_around",
    "verify",
]
