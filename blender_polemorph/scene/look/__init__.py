"""What is drawn on and around a morph: tubes, colours, labels and guides."""
