"""What the apps share in using the database."""
