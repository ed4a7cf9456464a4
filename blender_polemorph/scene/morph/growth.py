"""When each edge and vertex of a changing tree is drawn, kept as attributes of the mesh."""

from bpy.types import Mesh

from ... import engine
from ..blocks.meshes import Domain, set_attribute, values_of

OF_EDGES = ("polemorph_edge_grows", "polemorph_edge_shrinks")
OF_VERTICES = ("polemorph_grows", "polemorph_shrinks")


def set_growth(mesh: Mesh, morph_mesh: engine.MorphMesh, timing: engine.Timing) -> None:
    """Store on the mesh the frames in which each edge and vertex grows and shrinks."""
    both = engine.Growth.of(morph_mesh, timing)
    domains: tuple[Domain, ...] = ("EDGE", "POINT")
    for names, domain, growth in zip((OF_EDGES, OF_VERTICES), domains, both):
        for name, rows in zip(names, growth or ()):
            set_attribute(mesh, name, "FLOAT_VECTOR", rows, domain)


def growth_on(mesh: Mesh, names: tuple[str, str]) -> engine.Growth | None:
    """Read the growth of the edges or of the vertices, if the mesh's tree changes."""
    grows, shrinks = (values_of(mesh, name, "FLOAT_VECTOR") for name in names)
    return None if grows is None or shrinks is None else engine.Growth(grows, shrinks)
