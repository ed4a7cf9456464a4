"""From bytes to text, and from text to JSON values and XML elements."""
