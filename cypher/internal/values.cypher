// A class's `values_of` is the hash of the statements that its USED_BY relationships tell of.

// name: lacking
MATCH (version:Version {graph: $graph})<-[:CLASS_IN]-(class:Class {rank: 1})
WHERE version.kept > 0 AND coalesce(class.values_of, "") <> version.statements
RETURN version.name AS name

// name: set
MATCH (version:Version {graph: $graph, name: $version})
SET version.named_graphs = $graphs, version.named_graph_statements = $sizes
WITH version
MATCH (version)<-[:CLASS_IN]-(class:Class)
WITH version, class, class.values_of IS NOT NULL AS had, $classes[coalesce(class.iri, "")] AS given
SET class.values_of = version.statements
WITH class, had, given WHERE had OR given IS NOT NULL
MATCH (class)<-[use:USED_BY]-(p:Property)
WITH use, had, given[p.iri] AS figures WHERE had OR figures IS NOT NULL
SET use += coalesce(figures, $nothing)
