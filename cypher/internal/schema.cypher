// name: set_id
CREATE CONSTRAINT kglattice_set_id IF NOT EXISTS FOR (n:CharSet) REQUIRE (n.graph, n.id) IS UNIQUE

// name: property
CREATE CONSTRAINT kglattice_property IF NOT EXISTS FOR (n:Property) REQUIRE (n.graph, n.iri) IS UNIQUE

// name: version
CREATE CONSTRAINT kglattice_version IF NOT EXISTS FOR (n:Version) REQUIRE (n.graph, n.name) IS UNIQUE

// name: forecast
CREATE CONSTRAINT kglattice_forecast IF NOT EXISTS FOR (n:Forecast) REQUIRE (n.graph, n.name) IS UNIQUE

// name: graph
CREATE CONSTRAINT kglattice_graph IF NOT EXISTS FOR (n:LatticeGraph) REQUIRE n.name IS UNIQUE

// name: lock
CREATE CONSTRAINT kglattice_lock IF NOT EXISTS FOR (n:LatticeLock) REQUIRE n.graph IS UNIQUE

// name: store
CREATE CONSTRAINT kglattice_store IF NOT EXISTS FOR (n:LatticeStore) REQUIRE n.name IS UNIQUE

// name: set_signature
CREATE INDEX kglattice_set_signature IF NOT EXISTS FOR (n:CharSet) ON (n.graph, n.signature)

// name: largest_sets
CREATE INDEX kglattice_largest_sets IF NOT EXISTS FOR ()-[r:IN_VERSION]-() ON (r.rank)

// name: largest_moves
CREATE INDEX kglattice_largest_moves IF NOT EXISTS FOR ()-[r:MOVED]-() ON (r.diff, r.rank)
