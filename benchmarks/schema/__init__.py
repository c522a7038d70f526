"""The groups of sets and the estimates of queries, on three real graphs, against pyoxigraph and plain baselines."""
