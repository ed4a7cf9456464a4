"""Helpers that the whole engine uses. They know nothing of trees."""
