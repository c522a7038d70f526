"""Two synthetic Wikidata weeks from gzip, by the commands and the defaults that a user gets."""
