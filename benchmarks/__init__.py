"""The planning methods and VROOM, side by side. See docs/benchmarks.md."""
