"""A picture as a web page, as SVG figures and in a notebook, with no Blender."""
