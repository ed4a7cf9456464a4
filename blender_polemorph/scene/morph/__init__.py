"""The baked object: its keys and their timing, its record and its proof."""
