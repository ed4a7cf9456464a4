"""Limits on input, far above real use. Past them a file is refused before it fills the memory."""

MOST_FILE_BYTES = 256 << 20
MOST_VERTICES = 1_000_000
MOST_FRAMES = 10_000_000
MOST_NESTING = 250_000  # levels of brackets or elements
MOST_PATH_PARTS = 5_000  # in a table of paths, whose ids grow with the square of this

# A series of this many trees plays for over an hour. The vertices are those of all its trees.
MOST_SERIES_TREES = 1_000
MOST_SERIES_VERTICES = 500_000

# Where float32 runs out. In a bushy tree of 100,000 vertices the dance already passes as close as
# float32's spacing, and finding out whether a larger one survives takes minutes.
MOST_CROWDED_VERTICES = 150_000
CROWDED = 1e-5  # a drawing's clearance, as a share of its extent
