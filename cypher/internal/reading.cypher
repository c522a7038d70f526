// name: vocabulary
MATCH (p:Property {graph: $graph})
WHERE p.iri IS NOT NULL AND EXISTS { (p)-[:USED_IN]->(:Version) }
RETURN collect(p.iri) AS iris

// name: breadth
// The most sets that a count of these properties may have to visit.
MATCH (p:Property {graph: $graph}) WHERE p.iri IN $properties
RETURN coalesce(min(COUNT { (p)<-[:HAS]-() }), 0) AS sets

// name: counts
MATCH (s:CharSet)-[held:IN_VERSION]->(:Version {graph: $graph, name: $version})
RETURN s.id AS id, held.subjects AS subjects

// name: classes
MATCH (version:Version {graph: $graph, name: $version})
RETURN version.classes AS total, COLLECT {
  MATCH (class:Class)-[:CLASS_IN]->(version)
  RETURN [
    properties(class),
    [(class)<-[held:IN_CLASS]-(s:CharSet) | [s.id, held.subjects]],
    [(class)<-[use:USED_BY]-(p:Property) | [p.iri, use {.subjects, .many, .kinds, .kind_subjects, .languages, .language_subjects}]]
  ]
  ORDER BY class.rank
} AS classes

// name: moves
MATCH (:Version {graph: $graph, name: $old})-[step:NEXT]->(:Version {name: $new})
MATCH (a:CharSet {graph: $graph}) WHERE a.id IS NOT NULL
MATCH (a)-[move:MOVED {diff: step.diff}]->(b)
RETURN a.id AS from_id, b.id AS to_id, move.subjects AS subjects

// name: predictions
MATCH (s:CharSet)-[held:IN_FORECAST]->(:Forecast {graph: $graph, name: $forecast})
RETURN [(s)-[:HAS]->(p:Property) | p.iri] AS properties, held.subjects AS subjects,
       coalesce(held.now, held.subjects) AS now, held.changes AS changes

// name: ballot
MATCH (forecast:Forecast {graph: $graph, name: $forecast}) WHERE forecast.votes IS NOT NULL
RETURN size(forecast.votes) AS diffs, forecast.caution AS caution

// name: steps
MATCH (:Version {graph: $graph})-[step:NEXT]->(version:Version)
RETURN version.name AS name, step.stayed AS stayed, step.moved AS moved, step.created AS created, step.deleted AS deleted,
       reduce(total = 0, subjects IN step.renamed | total + subjects) AS renamed
ORDER BY version.position

// name: uses
MATCH (:Property {graph: $graph, iri: $property})-[use:USED_IN]->(version:Version)
RETURN version.name AS version, use.subjects AS subjects
