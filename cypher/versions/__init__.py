"""A graph's versions in Neo4j: their counts, diffs and saved forecasts, and how these are read and published."""
