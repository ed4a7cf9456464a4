"""What is drawn on and around a morph: tubes, colours, shadow and guides."""
