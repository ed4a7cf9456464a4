"""Where the camera is on each frame."""
