"""Trees in rows and columns."""
