"""The stored graph: its queries, reading and writing, and the local Neo4j server. Use it through `kglattice.client`."""
