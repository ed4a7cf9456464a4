"""The exact verifier. It checks every planner, so it shares no geometry with them."""
