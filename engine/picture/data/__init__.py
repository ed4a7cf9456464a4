"""A tree's data in the picture: columns, clades, the margin, scale bars and the time axis."""
