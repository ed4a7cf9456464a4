"""The mobile: clades turn about their branches, in waves, until the children are in order."""
