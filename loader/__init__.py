"""RDF files to characteristic sets and extents. Use it through `kglattice.client`."""
