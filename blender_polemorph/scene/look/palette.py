"""Colours: the themes, and how colours are kept on a mesh."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ... import compat
from ..blocks.meshes import fetch, set_attribute
from ..blocks.ownership import is_as_left, seal

COLOR = "Color"
EDGE_COLOR = "polemorph_edge_color"


class Theme(NamedTuple):
    ground: str
    shadow: str
    ink: str
    main_pole: str
    paths: tuple[str, ...]
    depths: tuple[str, ...]
    veil: float  # a translucent colour shows less on a bright ground, so it needs more opacity


# Paths take Okabe and Ito's colour-blind-safe set, less what the ground would swallow. Depths
# run along a ramp of steadily changing lightness, which every kind of colour vision can order.
THEMES = {
    "dark": Theme(
        "1e2432",
        "11141d",
        "f2f4f8",
        "f2f4f8",
        ("e69f00", "56b4e9", "009e73", "f0e442", "cc79a7", "d55e00"),
        ("fde725", "7ad151", "22a884", "2a8fb0", "7a6fd0"),
        1.0,
    ),
    "light": Theme(
        "f3f1ec",
        "dad7cf",
        "1c2028",
        "2b303b",
        ("0072b2", "e69f00", "009e73", "d55e00", "cc79a7", "56b4e9"),
        ("440154", "414487", "2a788e", "22a884", "a5c926"),
        2.4,
    ),
}


def srgb(*codes: str) -> NDArray[Any]:
    return np.array([list(bytes.fromhex(code)) for code in codes]) / 255


def linear(colors: ArrayLike) -> NDArray[Any]:
    """sRGB colours as the linear RGBA that Blender stores."""
    values = np.clip(colors, 0, 1)
    values = np.where(values <= 0.04045, values / 12.92, ((values + 0.055) / 1.055) ** 2.4)
    return np.concatenate([values, np.ones((*values.shape[:-1], 1))], axis=-1)


def from_linear(color: ArrayLike) -> NDArray[Any]:
    values = np.clip(color, 0, 1)
    return np.where(values <= 0.0031308, values * 12.92, 1.055 * values ** (1 / 2.4) - 0.055)


def rgba(code: str) -> tuple[float, ...]:
    return tuple(linear(srgb(code))[0].tolist())


def paint_tree(mesh: Any, of_vertices: NDArray[Any], of_edges: NDArray[Any]) -> None:
    paint(mesh, linear(of_vertices))
    set_attribute(mesh, EDGE_COLOR, "FLOAT_COLOR", linear(of_edges), "EDGE")
    seal(mesh, "colours", colors_of(mesh, COLOR))


def is_repainted(mesh: Any) -> bool:
    """Whether the user has painted over our colours."""
    colors = colors_of(mesh, COLOR)
    return colors is not None and not is_as_left(mesh, "colours", colors)


def colors_of(mesh: Any, name: str) -> NDArray[Any] | None:
    """None if the user has removed the attribute, or converted it to another kind."""
    attribute = mesh.attributes.get(name)
    domain = "EDGE" if name == EDGE_COLOR else "POINT"
    is_there = attribute and attribute.data_type.endswith("COLOR") and attribute.domain == domain
    return fetch(attribute.data, "color", 4) if is_there else None


def paint(mesh: Any, colors: ArrayLike) -> None:
    set_attribute(mesh, COLOR, "FLOAT_COLOR", np.broadcast_to(colors, (len(mesh.vertices), 4)))
    compat.activate_color_attribute(mesh, COLOR)
