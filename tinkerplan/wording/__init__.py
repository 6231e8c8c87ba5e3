"""The two languages: speaking one, its figures and dates, and stored sentences."""
