"""What surrounds the morphs: camera, lights, ground and sky."""
