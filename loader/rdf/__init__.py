"""The RDF syntaxes: how each is recognised, checked and parsed, and how terms are spelled."""
