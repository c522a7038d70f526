"""Times kglattice beside baselines, on synthetic input. `make bench` runs it; docs/performance.md has the method."""
