"""One reader for each format that has a grammar."""
