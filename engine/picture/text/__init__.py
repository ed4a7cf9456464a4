"""Labels, captions and legends: their places and times."""
