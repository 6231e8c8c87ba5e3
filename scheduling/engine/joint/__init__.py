"""The method `joint`: combinations and matchings decided together, by column generation."""
