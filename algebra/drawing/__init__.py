"""Pictures of a lattice: the layout of its largest sets, and the formats that it is written in."""
