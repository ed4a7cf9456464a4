"""All that is written in the picture: labels, captions and legends."""
