// What the tour needs to know of a graph.

// name: latest
MATCH (version:Version {graph: $graph})
WITH version ORDER BY version.position DESC LIMIT 1
OPTIONAL MATCH (previous:Version)-[:NEXT]->(version)
RETURN version.name AS version, previous.name AS previous,
       EXISTS { (:LargeSet {graph: $graph, version: version.name}) } AS overview,
       EXISTS { MATCH (c:Class {rank: 1})-[:CLASS_IN]->(version) WHERE c.links_of IS NOT NULL } AS map,
       EXISTS { (:AutoForecast {graph: $graph}) } AS forecast,
       head(COLLECT {
         MATCH (class:Class)-[:CLASS_IN]->(version) WHERE class.iri IS NOT NULL
         RETURN class.iri ORDER BY class.rank LIMIT 1
       }) AS class,
       head(COLLECT {
         MATCH (row:Affected {rank: 1})-[:AFFECTED_BY]->(:Finding {rank: 1})-[:FOUND_IN]->(version) RETURN row.subject
       }) AS subject

// name: example_set
// The largest set with several properties, of which one is rare enough to keep a count over all its sets quick.
MATCH (set)-[held:IN_VERSION]->(version) USING INDEX held:IN_VERSION(rank)
WHERE held.rank <= 100 AND version.graph = $graph AND version.name = $version
WITH set, held WHERE set.size > 1
MATCH (set)-[:HAS]->(p:Property)
WITH set, held, p, COUNT { (p)<-[:HAS]-() } AS sets ORDER BY sets, p.iri
WITH set, held, collect(p.iri) AS iris, min(sets) AS fewest WHERE fewest <= 20000
RETURN set.id AS set, iris[0] AS rarer_property, iris[1] AS other_property
ORDER BY held.rank LIMIT 1

// name: overlap
MATCH (:Overlap {graph: $graph}) RETURN true AS overlap
