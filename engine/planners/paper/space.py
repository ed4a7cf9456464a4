"""Space(Γ), Section 4.3: the cones, planes and cylinders that keep the sub-morphs apart.

Each call works in a local frame, with the root of its subtree at the origin.
"""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

from ...base.progress import heartbeat
from ...model.decomposition import Decomposition, ordered_children
from .rational import Point, minus, root_down, root_up, round_up, scaled, squared_gap, squared_norm

# A planar drawing of a subtree, with its vertices in canonical order and the root at the origin.
Gamma = dict[int, Point]


@dataclass(frozen=True)
class Cone:
    """A cone that opens upward around the pole, from the height `apex`."""

    apex: Fraction
    slope: Fraction

    def radius_at(self, z: Fraction | int) -> Fraction:
        return (z - self.apex) / self.slope

    def widened_to(self, radius: Fraction, z: int) -> Cone:
        """This cone, with its slope decreased if need be to enclose `radius` at the height z."""
        return Cone(self.apex, min(self.slope, 1 / round_up(radius / (z - self.apex))))


@dataclass(frozen=True)
class LightChild:
    """A light child u_t, and all that Space decides about its subtree T(u_t)."""

    vertex: int
    parent: int
    gamma_1: Gamma  # T(u_t) after Step 1, seen from above with the pole at the origin
    scale: Fraction  # r_t / r
    plane: int  # the height of P_t
    inner: Cone
    outer: Cone
    space: Space  # Space(Γ2(T(u_t)))

    @property
    def position(self) -> Point:
        """Γ2(u_t), seen from above."""
        return scaled(self.gamma_1[self.vertex], self.scale)

    @property
    def annulus(self) -> tuple[Fraction, Fraction]:
        """The radii of A_t."""
        return self.inner.radius_at(self.plane), self.outer.radius_at(self.plane)


@dataclass(frozen=True)
class Space:
    """The cylinder that encloses Canonize(Γ), and what it is made of."""

    pole: dict[int, int]  # H, with the height of each vertex's canonical position
    light: list[LightChild]  # L
    height: int
    radius: Fraction


def space(paths: Decomposition, gamma: Gamma, c: Fraction) -> Space:
    """Run Space on the drawing `gamma`. It recurses once for each level, so O(log n) deep."""
    heartbeat()
    vertices = list(gamma)
    root = vertices[0]
    pole = {v: int(paths.rank[v] - paths.rank[root]) for v in vertices if paths.head[v] == root}
    radius = root_up(max(map(squared_norm, gamma.values())))
    h = len(vertices) - 1
    light: list[LightChild] = []
    for v_i, z_i in reversed(pole.items()):
        for u_t in reversed(ordered_children(paths)[v_i][:-1]):
            first = paths.rank[u_t] - paths.rank[root]
            subtree = vertices[first : first + paths.size[u_t]]
            gamma_1 = {v: minus(gamma[v], gamma[v_i]) for v in subtree}
            plane = h + 1  # one unit clear of whatever is below
            slope = _auxiliary_slope(light[-1], z_i) if light else Fraction(1)
            light.append(_place(paths, gamma_1, Cone(Fraction(z_i), slope), plane, c))
            h = plane + light[-1].space.height
    if light:
        radius = max(radius, light[-1].outer.radius_at(h))
    return Space(pole, light, h, radius)


def _auxiliary_slope(previous: LightChild, z_x: int) -> Fraction:
    """The slope of C~, whose apex is the next light child's parent, at the height z_x.

    It is (i) no steeper than the previous outer cone, and (ii) encloses that from its plane
    upward. The next light edge runs outside C~, so it passes under all earlier subtrees.
    """
    at_parent = Cone(Fraction(z_x), previous.outer.slope)
    return at_parent.widened_to(previous.annulus[1], previous.plane).slope


def _place(
    paths: Decomposition, gamma_1: Gamma, auxiliary: Cone, plane: int, c: Fraction
) -> LightChild:
    """Choose the scale, cones and cylinder of the light subtree with the drawing `gamma_1`."""
    u_t = next(iter(gamma_1))
    edges = ((point, gamma_1.get(int(paths.parent[v]), point)) for v, point in gamma_1.items())
    r = root_down(min(squared_gap(*edge) for edge in edges))
    spread = root_up(max(map(squared_norm, gamma_1.values()))) / r

    # Slide the cone down until it touches Γ1(T(u_t)). Γ2 puts the subtree just outside it.
    inner = Cone(auxiliary.apex - r * auxiliary.slope, auxiliary.slope)
    scale = round_up(inner.radius_at(plane) / r)
    gamma_2 = {v: scaled(minus(point, gamma_1[u_t]), scale) for v, point in gamma_1.items()}
    cylinder = space(paths, gamma_2, c)

    # C' holds the drawing, is well separated from C, and encloses the cylinder S_t.
    outer = inner.widened_to(max(scale * r * spread, c * inner.radius_at(plane)), plane)
    centre = root_up(squared_norm(gamma_1[u_t])) * scale
    outer = outer.widened_to(centre + cylinder.radius, plane)
    return LightChild(u_t, int(paths.parent[u_t]), gamma_1, scale, plane, inner, outer, cylinder)
