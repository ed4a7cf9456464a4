"""From a morph and a style to the picture."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..base.arguments import numbers, require_number, require_type, whole_number
from ..base.arrays import Floats, Ints
from ..base.display import Displayed
from ..base.errors import InputError
from ..base.limits import MOST_FRAMES
from ..base.measuring import Measure, estimated_sizes
from ..model.morph import ExactMorph, Morph
from .camera.framing import Camera, aim_camera
from .camera.playback import Playback
from .colors.coloring import Colors, colors_for
from .data.axis import time_axes
from .data.clades import clades_of
from .data.following import margin_fills
from .data.scale_bars import ScaleBar, ruler_mark, scale_bars
from .fill import Fill, fill_mark
from .growth import Growth
from .guides import GuideShape, guide_mark, guide_shapes
from .label_table import Labels
from .marks import Mark, outline_of
from .mesh import MorphMesh
from .radii import Radii, radii_at_stops, radii_for
from .shadow import shadow_bands, shadow_height
from .style import THEMES, Style, Theme
from .text.captions import Caption, captions_for, text_bands
from .text.fading import fade_labels
from .text.labels import labels_for
from .text.lettering import Letterer
from .text.names import names_at_stops
from .text.nodes import nodes_for
from .text.seen import as_seen
from .timing import Timing, frames_of, schedule, times_on_frames
from .triangles import triangles_of
from .tween import Tween, crossings_mark, tween_beside


@dataclass(frozen=True, repr=False, eq=False)
class Picture(Displayed):
    """All that a viewer sees of a morph, as plain data. `present` makes it.

    It is in a `style`, at `fps` frames a second, and `aspect` times as wide as high. The `mesh`
    reaches its keyframes by the `timing`, and has the `times` of `Morph.at` on its frames. It has
    `colors` and `radii`, and an `edge_growth` and a `vertex_growth` if the tree changes. `fills`
    are its triangles, strips and clade bars. `label_bounds` has points around the `labels` of each
    stop. `captions` take the `bands` at the top and the foot, in shares of the height. There may be
    `scale_bars` or time axes, `guides`, a `tween` and a `shadow_height`. `notes` are remarks for
    the user. An output draws the fills, scale bars, guides, the tween's crossings and any
    `other_marks` alike, as the picture's `marks`.

    >>> picture = engine.present(engine.plan(engine.read("primates.nwk")))
    >>> "Human" in picture.labels.texts, len(picture.camera.frames) == len(picture.times)
    (True, True)
    """

    style: Style
    fps: float
    aspect: float
    mesh: MorphMesh
    timing: Timing
    times: Floats
    colors: Colors
    radii: Radii
    edge_growth: Growth | None
    vertex_growth: Growth | None
    fills: list[Fill]
    labels: Labels | None
    label_bounds: list[Floats]
    captions: list[Caption]
    bands: tuple[float, float]
    scale_bars: list[ScaleBar]
    guides: list[GuideShape]
    tween: Tween | None
    shadow_height: float | None
    notes: list[str]
    other_marks: Sequence[Mark] = ()

    def __repr__(self) -> str:
        return f"<Picture of {self.mesh.morph!r} in {len(self.frames)} frames>"

    @property
    def theme(self) -> Theme:
        return THEMES[self.style.theme]

    @property
    def frames(self) -> Ints:
        return frames_of(self.timing)

    @property
    def holds(self) -> list[tuple[int, int]]:
        """The first and the last frame on each drawing."""
        return self.timing.holds(self.mesh.morph.stops)

    @property
    def shadow_bands(self) -> list[tuple[float, float]]:
        """The radius and darkness of each band of an edge's soft shadow, from the outside in."""
        return [] if self.shadow_height is None else shadow_bands(self.mesh)

    @cached_property
    def marks(self) -> list[Mark]:
        """All that is drawn around the tree, from the back to the front."""
        return [
            *map(fill_mark, self.fills),
            *(guide_mark(guide, self.style.ease) for guide in self.guides),
            *(ruler_mark(bar, self.theme.ink) for bar in self.scale_bars),
            *self.other_marks,
            *([crossings_mark(self.tween)] if self.tween else []),
        ]

    @cached_property
    def camera(self) -> Camera:
        """The camera's path, for a picture that has its scene to itself."""
        frames, playbacks = self.frames, [self._playback]
        for mark in (mark for mark in self.marks if mark.is_framed):
            first, last = mark.shown
            is_shown = (frames >= (first or -np.inf) - 1) & (frames <= (last or np.inf) + 1)
            points, times = outline_of(mark), mark.times_on(frames)
            playbacks.append(Playback(points, frames, times, is_shown=is_shown))
        if tween := self.tween:
            shifted = tween.morph.keyframes + np.array([tween.shift, 0, 0])
            playbacks.append(Playback(shifted, frames, tween.timing.times(frames, self.style.ease)))
        return aim_camera(playbacks, self.style, self.fps, self.aspect)

    @cached_property
    def label_opacity(self) -> Floats | None:
        """How much of each label shows to that camera, on each of the labels' frames."""
        return self.labels and fade_labels(self.labels, self._playback, self.camera, self.fps)

    @cached_property
    def _playback(self) -> Playback:
        growths = self.edge_growth, self.vertex_growth
        playback = _playback_of(self.mesh, self.timing, self.times, self.radii, *growths)
        return replace(
            playback, label_bounds=self.label_bounds, bands=self.bands, labels=self.labels
        )


def present(
    morph: Morph | MorphMesh,
    style: Style | None = None,
    *,
    fps: float = 24,
    aspect: float = 16 / 9,
    first_frame: int = 1,
    measure: Measure | None = None,
    matrix: Floats | None = None,
    bands: tuple[float, float] = (0, 0),
    timing: Timing | None = None,
    radii: Radii | None = None,
) -> Picture:
    """Decide all that a viewer sees of a `morph` in a `style`.

    It plays at `fps` from the `first_frame`, in a picture `aspect` times as wide as high.
    `measure(texts, use)` gives a row of width and height at size 1 for each text, where the use
    is "label", "italic" or "caption". Without it, sizes are estimated.

    The rest is for a morph in a scene: the `matrix` that puts it into the world, the `bands` that
    other captions take, and a `timing` and `radii` to keep from an earlier picture.

    >>> morph = engine.plan(*engine.example("random", 20))
    >>> len(engine.present(morph, engine.Style(duration=5), fps=30).frames)
    150
    """
    require_type(Morph | MorphMesh, morph=morph)
    require_type(Style | None, style=style)
    require_type(Callable | None, measure=measure)
    require_type(Timing | None, timing=timing)
    require_type(Radii | None, radii=radii)
    require_number("fps", fps, 1e-3, 1e5)  # a scene's may be far beyond what the command takes
    require_number("aspect", aspect, 1e-5, 1e5)
    first_frame = whole_number("first_frame", first_frame, -MOST_FRAMES, MOST_FRAMES)
    bands = tuple(numbers("bands", bands, 2).tolist())
    matrix = np.eye(4) if matrix is None else numbers("matrix", matrix, 4, 4)
    if isinstance(morph, ExactMorph):
        raise InputError("An exact morph cannot be drawn. Plan it without --exact.")
    mesh = morph if isinstance(morph, MorphMesh) else MorphMesh(morph)
    morph, style, measure = mesh.morph, style or Style(), measure or estimated_sizes
    notes: list[str] = []
    if style.compare and mesh.changing:
        what = "Steps" if mesh.talk else "Trees that differ"
        notes.append(f"{what} have no straight tween to show alongside.")
    at_stops = radii_at_stops(mesh, style) if mesh.talk else None
    radii = radii or radii_for(mesh, style, at_stops, notes)
    timing = timing or schedule(morph, style, fps, first_frame, notes)
    whole = Timing(*np.round(timing).astype(int).tolist())  # a user may have moved its keys
    times = times_on_frames(morph, whole, style.ease)
    edge_growth, vertex_growth = Growth.of(mesh, timing)

    names = names_at_stops(mesh, style)
    has_text = (
        any(row.texts for row in names) or style.strips or style.clades or style.support is not None
    )
    seen = [as_seen(mesh, d, style, aspect, matrix, radii) for d in mesh.drawings if has_text]
    nodes = nodes_for(mesh, style, seen, [row.texts for row in names], measure, notes)
    colors = _with_sizes(colors_for(mesh, style, timing, bool(nodes), notes), mesh, at_stops)
    room = 1 - sum(np.add(bands, text_bands(morph, colors.legends)).clip(0.035))
    seen = [view._replace(room=room) for view in seen]
    letterer = Letterer(mesh, style, seen, names, nodes, measure)
    if style.strips or style.clades:
        letterer.add_margins(colors.strips, clades_of(mesh, style), notes)
    letterings = letterer.letterings(notes) if has_text else []
    tracks, bounds = [row.tracks for row in letterings], [row.bounds for row in letterings]
    may_shrink = all(view.axes[2, 2] > 0.999 for view in seen) and not (nodes or any(tracks))
    theme, least = THEMES[style.theme], 0.55 if may_shrink else 1.0
    playback = _playback_of(mesh, whole, times, radii, edge_growth, vertex_growth)
    views = [view.axes for view in seen]
    labels = labels_for(mesh, letterings, playback, views, colors, theme, nodes, least)
    fills = list(triangles_of(mesh, whole, times, edge_growth, colors))
    if any(tracks):
        fills += margin_fills(
            mesh, whole, times, vertex_growth, playback._progress, playback._squeezes, tracks, views
        )

    tween, guides = None, []
    if style.compare and not mesh.changing:
        tween = tween_beside(morph, timing, style.ease, bounds, radii.radius)
    if style.guides and not mesh.changing:
        guides = list(guide_shapes(mesh, timing, theme, 0.7 * radii.radius))
    title, legends = tween.title if tween else "", colors.legends
    captions, bands = captions_for(morph, timing, style, legends, title, bands, aspect, measure)
    axes = list(time_axes(mesh, style.axis, bounds, aspect, notes)) if style.axis else []
    _share_bounds(bounds, [run for run, _ in axes])
    return Picture(
        style=style,
        fps=fps,
        aspect=aspect,
        mesh=mesh,
        timing=timing,
        times=times,
        colors=colors,
        radii=radii,
        edge_growth=edge_growth,
        vertex_growth=vertex_growth,
        fills=fills,
        labels=labels,
        label_bounds=bounds,
        captions=captions,
        bands=bands,
        scale_bars=scale_bars(mesh, timing, bounds, axes, aspect),
        guides=guides,
        tween=tween,
        shadow_height=shadow_height(mesh, radii.radius) if style.stage and style.ground else None,
        notes=list(dict.fromkeys(notes)),  # several drawings may give the same one
    )


def _playback_of(
    mesh: MorphMesh,
    timing: Timing,
    times: Floats,
    radii: Radii,
    edge_growth: Growth | None,
    vertex_growth: Growth | None,
) -> Playback:
    morph = mesh.morph
    playback = Playback(
        mesh.keyframes,
        frames_of(timing),
        times,
        holds=timing.holds(morph.stops),
        face_on=[stop in morph.face_on for stop in morph.stops[:-1]],
        edges=mesh.edges,
        radii=radii.radius * radii.edges,
        edge_growth=edge_growth,
        vertex_growth=vertex_growth,
        fits_each_stop=bool(mesh.talk),
    )
    if mesh.period:
        return replace(playback, stops=morph.stops, leg_ends=mesh.leg_ends.tolist())
    return playback


def _with_sizes(colors: Colors, mesh: MorphMesh, radii: Floats | None) -> Colors:
    """Let a talk's fade change the tubes' thickness too, by the `radii` at its stops."""
    if radii is None:
        return colors
    (fade,) = colors.fades
    return colors._replace(fades=[fade._replace(sizes=(radii[:-1] / radii[1:])[mesh.legs])])


def _share_bounds(bounds: list[Floats], runs: list[list[int]]) -> None:
    """Give the drawings of one time axis one box, so that the camera and the axis stand still."""
    for run in runs if bounds else ():
        points = np.concatenate([bounds[number] for number in run])
        box = np.array([points.min(axis=0), points.max(axis=0)]) if len(points) else points
        bounds[run[0] : run[-1] + 1] = [box] * len(run)
