"""What readers fill in, and how that becomes one tree."""
