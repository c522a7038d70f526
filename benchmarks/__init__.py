"""Ours beside a baseline, on synthetic input. Run it with `make bench`; docs/performance.md has the method."""
