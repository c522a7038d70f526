// The classes
// Neo4j has the 1,000 largest, and `kglattice profile` lists all. The next two slides take any of these IRIs.
// needs: class
OPTIONAL MATCH (version:Version {graph: $graph, name: $version})
OPTIONAL MATCH (class:Class)-[:CLASS_IN]->(version)
RETURN CASE WHEN version IS NULL THEN "There is no such version." ELSE coalesce(class.name, "It has no profile.") END AS name,
       class.subjects AS members, class.sets AS sets, class.iri AS iri
ORDER BY members DESC
