"""The HTML report. `stored` and `sources` gather its sections, of which each has a module, and `page` writes them."""
