"""Flat drawings, and the motions between them in which nothing crosses on screen."""
