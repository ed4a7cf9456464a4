"""From drawings as people have them to pairs that a planner can take."""
