"""Trees, drawings and morphs, as plain validated data."""
