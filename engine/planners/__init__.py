"""Planners propose keyframes. Only the verifier says that they are crossing-free."""
