"""The objects and functions that `kglattice.client` exports. Each hands its work to a package below."""
