"""Blender's own data: owning it, and building meshes and node trees."""
