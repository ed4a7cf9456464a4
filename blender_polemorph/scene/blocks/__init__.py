"""Blender's data: telling ours from the user's, and building meshes and node trees."""
