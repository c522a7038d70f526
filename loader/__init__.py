"""Reads RDF files into characteristic sets and their extents. Use it through `kglattice.client`."""
