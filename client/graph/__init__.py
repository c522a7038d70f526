"""One named graph, as its versions and its overlap both need it: its database, its folder in the home and its lock."""
