// name: overlaps
// The graphs that have an overlap. The library's query `graphs` lists those that have versions.
MATCH (overlap:Overlap) WHERE overlap.key IS NOT NULL
RETURN overlap.graph AS graph, COUNT { (:Dataset)-[:IN_OVERLAP]->(overlap) } AS datasets
