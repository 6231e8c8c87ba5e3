"""Taking homes out of stored plans."""
