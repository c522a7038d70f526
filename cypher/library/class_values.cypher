// What do the values of a class's properties look like? `numbers`, `dates` and `lengths` are each the least, the three
// quartiles and the greatest. `resolved` is the share of links that lead to a subject, and `share` that of the members
// that were read. A null version is the latest. A row with a note says why there are no figures.
// :param {graph: "default", version: null, class: null}
// Cypher cannot raise an error, so a date that does not parse stands in for one.
WITH CASE WHEN NOT EXISTS { MATCH (v:Version {graph: $graph}) WHERE v.name = coalesce($version, v.name) }
  THEN date("kglattice: This graph has no such version. The query `versions` lists those that it has.")
END AS refusal WHERE refusal IS NULL
MATCH (version:Version {graph: $graph})
WHERE $version IS NULL OR version.name = $version
WITH version ORDER BY version.position DESC LIMIT 1
WITH version, $class AS wanted  // a full IRI in quotes, or "untyped", or null for the largest class
OPTIONAL MATCH (class:Class)-[:CLASS_IN]->(version)
WHERE coalesce(class.iri, "untyped") = wanted OR (wanted IS NULL AND class.rank = 1)
OPTIONAL MATCH (p:Property)-[use:USED_BY]->(class) WHERE use.statements IS NOT NULL
RETURN coalesce(class.name, wanted) AS class, p.iri AS property, use.statements AS statements, use.distinct AS different,
       use.numbers AS numbers, use.dates AS dates, use.lengths AS lengths, use.resolved AS resolved,
       [i IN range(0, coalesce(size(use.commonest), 0) - 1) | use.commonest[i] + " " + use.commonest_members[i]] AS commonest,
       use.share AS share,
       CASE
         WHEN version.statements IS NULL THEN "Version " + version.name + " has no statements. To add them, load its source again."
         WHEN use IS NULL THEN "Neo4j has no values for this class. Is it a full IRI? Or ask `kglattice profile --class`."
       END AS note
ORDER BY statements DESC, property
