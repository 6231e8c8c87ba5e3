"""Time and memory at one and at ten times the size."""
