"""What two different trees have in common."""
