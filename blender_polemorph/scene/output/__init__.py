"""Renders and exports."""
