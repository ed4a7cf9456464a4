"""What scripts/benchmark.py measures. Each section is a function that yields table rows."""
