"""Feeds the readers of files with seeded mutations. See docs/testing.md."""
