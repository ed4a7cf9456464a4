"""All that is written in the picture: labels, captions, legends and scale bars."""
