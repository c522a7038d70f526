"""How results show in a notebook and in a repr: short, and with prefixed names."""
