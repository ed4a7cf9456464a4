"""Morphs of 3D drawings (Theorem 1). See docs/planners.md."""
