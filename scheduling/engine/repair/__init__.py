"""Mending a published plan on the day, with the least change. See docs/reference/repairs.md."""
