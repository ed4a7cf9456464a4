"""Floating-point geometry for preparing and planning. The verifier has its own."""
