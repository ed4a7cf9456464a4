"""The pole dance, kept in frame by working from the leaves inward. See docs/planners.md."""
