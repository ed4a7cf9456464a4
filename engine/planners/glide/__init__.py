"""The glide: clades swing to their new places in the plane, and hop over what is in their way."""
