"""Erasing personal details, after a set period or on request. See docs/privacy.md."""
