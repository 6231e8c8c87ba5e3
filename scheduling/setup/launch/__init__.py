"""The parts of the `start` command."""
