"""The exact verifier. It judges every planner, so it shares no geometry with them."""
