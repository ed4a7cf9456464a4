"""What a baked object remembers, as JSON in a custom property that needs no add-on."""

import json
import re
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, field, fields
from typing import Any

from bpy.types import Object, Scene

from ...engine import StepName, Timing

_KEY = "polemorph"


@dataclass
class Record:
    """What a baked object remembers. New fields need a default, so that older files still open.

    `proved`, `clearance` and `tight` are the last verdict, on what plays in the world.
    """

    step_names: list[str]
    arrivals: list[int]
    departures: list[int]
    proved: bool = False
    clearance: float | None = None
    tight: bool = False
    digest: int = 0  # of what was proved
    failure: str = ""  # why the last check could not prove it
    markers: list[tuple[str, int]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    format: int = 1
    keys: dict[str, Any] | None = None  # the same verdict on the shape keys alone
    motion: list[Any] | None = None  # of an animated object: a digest, then its worst `Shrinkage`
    stops: list[int] = field(default_factory=list)
    decomposition: str = "strahler"
    scales: list[tuple[int, float]] = field(default_factory=list)
    captions: list[tuple[int, str]] = field(default_factory=list)
    changes: list[str] = field(default_factory=list)  # in words, for each leg
    bands: tuple[float, float] = (0, 0)  # shares of the picture for text, at its top and bottom
    reaches: list[Any] = field(default_factory=list)  # for each stop, points around its labels
    apart: list[float] | None = None  # a radius at which no tubes touch, and a digest of their keys
    most_moved: list[str] = field(default_factory=list)  # in words, for a series
    is_talk: bool = False
    period: int = 0  # how many shape keys the legs of a long series take turns on, or 0
    leg_ends: list[list[int]] = field(default_factory=list)  # then, as `MorphMesh.leg_ends`
    face_on: list[int] = field(default_factory=list)  # as `Morph.face_on`
    aspect: float | None = None  # of the picture that the camera and the text were fitted to
    parts: list[str] = field(default_factory=list)  # the slots of all that its look has
    look_notes: list[str] = field(default_factory=list)
    step_kinds: list[tuple[str, str]] | None = None  # each step's kind and motion
    key_names: list[str] | None = None  # of the shape keys that we made
    layouts: list[tuple[int, str]] = field(default_factory=list)

    @property
    def steps(self) -> list[StepName]:
        if self.step_kinds is None:
            return list(map(StepName.migrated, self.step_names))
        return [StepName(name, *facts) for name, facts in zip(self.step_names, self.step_kinds)]

    def name_steps(self, names: Sequence[StepName]) -> None:
        """Record each step's name, kind and motion."""
        self.step_names = list(map(str, names))
        self.step_kinds = [(name.kind, name.motion) for name in names]

    def added_keys(self, names: list[str]) -> list[str]:
        """Pick the user's among the names of shape keys. In old files, ours begin with a number."""
        ours = self.key_names or [name for name in names if re.match(r"\d+ ", name)]
        return [name for name in names[1:] if name not in ours]

    @property
    def timing(self) -> Timing:
        return Timing(self.arrivals, self.departures)

    @property
    def holds(self) -> list[tuple[int, int]]:
        """List the first and last frame on which each of the drawings is at rest."""
        stops = [k for k in self.stops if k < len(self.arrivals)] or [0, len(self.arrivals) - 1]
        return self.timing.holds(stops)

    @property
    def of_keys(self) -> dict[str, Any]:
        """Give the verdict on the shape keys alone, which is all that the first release judged."""
        return self.keys or {"proved": self.proved, "clearance": self.clearance}

    def store(self, obj: Object) -> None:
        obj[_KEY] = json.dumps(asdict(self))


def record_of(obj: Object | None) -> Record | None:
    """Read a baked morph's record, or None if the object is not one."""
    if not obj or obj.type != "MESH" or not obj.data.shape_keys:
        return None
    try:
        stored = json.loads(obj[_KEY])
        return Record(**{f.name: stored[f.name] for f in fields(Record) if f.name in stored})
    except (KeyError, TypeError, ValueError):
        return None


def baked_objects(scene: Scene) -> list[Object]:
    return [obj for obj in scene.objects if obj.get(_KEY) and record_of(obj)]


def serves_other_morphs(scene: Scene, users: Iterable[Scene]) -> bool:
    """Tell whether any of the `users`, which share something with `scene`, shows other morphs."""
    return any(set(baked_objects(user)) != set(baked_objects(scene)) for user in users)
