"""How colours are kept on a mesh."""

from typing import Any

import numpy as np
from bpy.types import Mesh
from numpy.typing import ArrayLike

from ..blocks.meshes import Array, fetch, set_attribute
from ..blocks.ownership import is_unchanged, store_checksum

COLOR = "Color"
EDGE_COLOR = "polemorph_edge_color"


def linear(colors: ArrayLike) -> Array:
    """Convert sRGB colours to the linear RGBA that Blender stores."""
    values = np.clip(colors, 0, 1)
    values = np.where(values <= 0.04045, values / 12.92, ((values + 0.055) / 1.055) ** 2.4)
    return np.concatenate([values, np.ones((*values.shape[:-1], 1))], axis=-1)


def from_linear(color: ArrayLike) -> Array:
    values = np.clip(color, 0, 1)
    return np.where(values <= 0.0031308, values * 12.92, 1.055 * values ** (1 / 2.4) - 0.055)


def rgba(srgb: Array) -> tuple[float, ...]:
    """Convert one sRGB colour to a tuple of linear RGBA."""
    return tuple(linear(srgb).tolist())


def paint_tree(mesh: Mesh, of_vertices: Array, of_edges: Array) -> None:
    """Store sRGB colours for a mesh's vertices and edges, and remember them as ours."""
    paint(mesh, linear(of_vertices))
    set_attribute(mesh, EDGE_COLOR, "FLOAT_COLOR", linear(of_edges), "EDGE")
    store_checksum(mesh, "colours", colors_of(mesh, COLOR))


def is_repainted(mesh: Mesh) -> bool:
    """Tell whether the user has painted over our colours."""
    colors = colors_of(mesh, COLOR)
    return colors is not None and not is_unchanged(mesh, "colours", colors)


def colors_of(mesh: Mesh, name: str) -> Array | None:
    """Read a colour attribute, or None if the user has removed or converted it."""
    attribute: Any = mesh.attributes.get(name)
    domain = "EDGE" if name == EDGE_COLOR else "POINT"
    is_there = attribute and attribute.data_type.endswith("COLOR") and attribute.domain == domain
    return fetch(attribute.data, "color", 4) if is_there else None


def paint(mesh: Mesh, colors: ArrayLike) -> None:
    """Set the linear RGBA colours of a mesh's vertices, and make them the ones that show."""
    set_attribute(mesh, COLOR, "FLOAT_COLOR", np.broadcast_to(colors, (len(mesh.vertices), 4)))
    layers = mesh.color_attributes
    layers.active_color_index = layers.render_color_index = layers.find(COLOR)
