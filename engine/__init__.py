"""PoleMorph's engine: crossing-free 3D morphs of tree drawings, with numpy alone.

The names in `__all__` are the public interface. Submodules are private.
"""

from .contact_marks import mark_crossings
from .decomposition import DECOMPOSITIONS, decompose
from .drawing import Drawing
from .errors import (
    CertificationError,
    DrawingError,
    FormatError,
    InputError,
    MismatchError,
    NotATreeError,
    PoleMorphError,
)
from .examples import EXAMPLES, example
from .files import replacing
from .formats import TREE_SUFFIXES, read
from .layouts import LAYOUTS, ORDERS, layout
from .linking import fewest_steps, linking_number
from .morph import ExactMorph, Morph, verify
from .morph_file import is_morph_file, load
from .planning import METHODS, plan
from .preparation import check_drawing
from .tree import Tree
from .verifier.narrow import edges_collide
from .verifier.report import Crossing, Report

__all__ = [
    "DECOMPOSITIONS",
    "EXAMPLES",
    "LAYOUTS",
    "METHODS",
    "ORDERS",
    "TREE_SUFFIXES",
    "CertificationError",
    "Crossing",
    "Drawing",
    "DrawingError",
    "ExactMorph",
    "FormatError",
    "InputError",
    "MismatchError",
    "Morph",
    "NotATreeError",
    "PoleMorphError",
    "Report",
    "Tree",
    "check_drawing",
    "decompose",
    "edges_collide",
    "example",
    "fewest_steps",
    "is_morph_file",
    "layout",
    "linking_number",
    "load",
    "mark_crossings",
    "plan",
    "read",
    "replacing",
    "verify",
]
