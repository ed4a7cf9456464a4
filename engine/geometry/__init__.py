"""Floating-point geometry for preparing and planning. The verifier shares none of it."""
