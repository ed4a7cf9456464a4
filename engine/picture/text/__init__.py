"""Labels, captions, legends and scale bars: their words, sizes, places and times."""
