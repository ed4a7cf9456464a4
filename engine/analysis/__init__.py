"""Facts about finished drawings and morphs."""
