- id: kglattice
  name: kglattice
  description: Stops a commit that breaks an RDF vocabulary or graph.
  entry: kglattice ci pre-commit
  language: python
  files: \.(ttl|nt|nq|trig|rdf|owl|jsonld)$
  require_serial: true
