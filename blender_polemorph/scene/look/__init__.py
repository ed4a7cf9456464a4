"""The look of a morph's tree: tubes, colours, its shadow and its straight tween."""
