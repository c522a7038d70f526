"""What statements mean in RDFS, OWL, SKOS, SHACL, schema.org and OBO. Nothing here judges a change."""
