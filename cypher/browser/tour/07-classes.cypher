// The classes
// Neo4j has the 1,000 largest, and `kglattice profile` lists all. The next two slides take any of these IRIs.
// needs: class
MATCH (class:Class)-[:CLASS_IN]->(:Version {graph: $graph, name: $version})
RETURN class.name AS name, class.subjects AS members, class.sets AS sets, class.iri AS iri
ORDER BY members DESC
