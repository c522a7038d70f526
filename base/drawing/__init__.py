"""A picture of a lattice whose layout is known, and the formats that it is written in."""
