"""What each firm's drives earn, from the published versions. See docs/reference/statements.md."""
