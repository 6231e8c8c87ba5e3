"""Bookings from a file: `decoding` → `headers` → `rows` (`values`, `times`) → `storing`."""
