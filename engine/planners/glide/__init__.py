"""The glide: within the plane if it can, and else with clades that hop over one another."""
