"""Talks: what is done to a tree, step by step, as one proved morph."""
