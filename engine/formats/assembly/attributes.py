"""What a vertex's or an edge's named attributes mean, whichever format carries them."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any

from ...base.errors import FormatError, quoted
from .graph import Vertex
from .routes import Route
from .values import (
    as_color,
    as_number,
    as_text,
    color_from_bytes,
    is_missing,
    maybe_number,
    normalised_key,
    optional_number,
)

Attributes = Mapping[str, object]

# Names as `normalised_key` gives them, the most telling first.
ALIASES = {
    "label": ("label", "labels", "name", "names", "title", "text", "nodename", "nodelabel"),
    "x": ("x", "posx", "xpos", "positionx", "xcoord", "coordx", "xcoordinate", "easting"),
    "y": ("y", "posy", "ypos", "positiony", "ycoord", "coordy", "ycoordinate", "northing"),
    "z": ("z", "posz", "zpos", "positionz", "zcoord", "coordz", "zcoordinate"),
    "longitude": ("longitude", "lon", "lng", "long"),
    "latitude": ("latitude", "lat"),
    "length": ("length", "branchlength", "edgelength", "len", "distance", "dist"),
    "radius": ("radius", "r"),
    "color": ("color", "colour", "fill", "fillcolor", "colors", "colours"),
}
# Where a node of a data structure keeps what is drawn in it.
KEY_FIELDS = ("key", "keys", "value", "val", "data", "item", "element", "elem", "char", "letter")
_POINTS = ("pos", "position", "coordinates", "coords", "xy", "xyz", "location")
POSITION_KEYS = {
    *_POINTS,
    *(name for axis in (*"xyz", "longitude", "latitude") for name in ALIASES[axis]),
}
_STRUCTURE = {"id", "parent", "label", "x", "y", "z", "pos", "color"}  # kept in other ways


def normalised(attributes: Mapping[Any, object]) -> dict[str, object]:
    return {normalised_key(str(name)): value for name, value in attributes.items()}


def lookup(attributes: Attributes, names: Sequence[str]) -> object:
    """The value under the first of these names that has one that is not empty, or None."""
    for name in names:
        value = attributes.get(name)
        if value is not None and value != "":
            return value
    return None


def set_attributes(vertex: Vertex, attributes: Attributes) -> None:
    """Set a vertex's label, position, radius, colour and the rest from normalised attributes."""
    if others := {name: value for name, value in attributes.items() if name not in _STRUCTURE}:
        vertex.attributes = {**(vertex.attributes or {}), **others}
    vertex.label = as_text(lookup(attributes, ALIASES["label"])) or vertex.label
    if not vertex.label and "firstname" in attributes:
        parts = (as_text(attributes.get(key)) for key in ("firstname", "lastname"))
        vertex.label = " ".join(parts).strip()
    vertex.position = _position(vertex, attributes) or vertex.position
    if "g" in attributes and "b" in attributes:  # Gephi's colour channels; r is no radius
        vertex.color = color_from_bytes(attributes.get("r"), attributes["g"], attributes["b"])
        radius = lookup(attributes, ("radius", "size"))
    else:
        radius = lookup(attributes, ALIASES["radius"])
    if radius is not None:
        vertex.radius = optional_number(radius)
    if (color := lookup(attributes, ALIASES["color"])) is not None:
        vertex.color = as_color(color) or vertex.color


def length_in(attributes: Attributes) -> float:
    return optional_number(lookup(attributes, ALIASES["length"]))


def route_in(attributes: Attributes) -> Route:
    """An edge's "bends" as PoleMorph writes them: a list of points, or in GraphML its JSON text."""
    value = attributes.get("bends")
    with suppress(TypeError, ValueError, RecursionError, OverflowError):
        points: Any = json.loads(value) if isinstance(value, str) else value
        is_list = isinstance(points, list)
        if is_list and all(isinstance(point, list) and len(point) in (2, 3) for point in points):
            return [tuple(map(float, point)) for point in points]
    return ()


def route_of(points: Iterable[tuple[object, object]], is_downward: bool) -> Route:
    """The route through those (x, y) that are numbers, with a downward y axis undone."""
    numbers = ((maybe_number(x), maybe_number(y)) for x, y in points)
    return [(x, -y if is_downward else y) for x, y in numbers if x is not None and y is not None]


def flip_y(vertex: Vertex) -> None:
    """Undo a format's downward y axis."""
    if vertex.position:
        vertex.position = (vertex.position[0], 0.0 - vertex.position[1], *vertex.position[2:])


def _position(vertex: Vertex, attributes: Attributes) -> tuple[float, ...] | None:
    for axes in (("x", "y", "z"), ("longitude", "latitude")):
        values = [lookup(attributes, ALIASES[axis]) for axis in axes]
        if not (is_missing(values[0]) or is_missing(values[1])):
            name = quoted(vertex.id)
            given = [(axis, value) for axis, value in zip(axes, values) if not is_missing(value)]
            return tuple(as_number(value, f"The {axis} of vertex {name}") for axis, value in given)
    point = lookup(attributes, _POINTS)
    if isinstance(point, dict):
        return _position(vertex, {k: v for k, v in normalised(point).items() if k not in _POINTS})
    if isinstance(point, str):
        point = re.split(r"[\s,;]+", point.strip(" ()[]!"))
        if any(maybe_number(part) is None for part in point) or len(point) < 2:
            return None  # a job title, a place name or a part of speech
    if not isinstance(point, list):
        return None
    what = f"A coordinate of vertex {quoted(vertex.id)}"
    if len(point) not in (2, 3):
        raise FormatError(f"Vertex {quoted(vertex.id)} has {len(point)} coordinates. Give 2 or 3.")
    return tuple(as_number(value, what) for value in point)
