"""All that a viewer sees of a morph, as plain data for any output to draw."""
