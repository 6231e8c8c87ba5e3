"""Bookings from a file: `files` → `headers` → `rows` → `reading` → `storing`.

`jobs` takes an upload along that way, and `preview` says what storing it would do.
"""
