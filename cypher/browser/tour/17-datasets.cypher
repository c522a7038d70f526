// The datasets
// Each dataset of the overlap, with its entities and how many of them another dataset has too.
// needs: overlap
MATCH (dataset:Dataset)-[:IN_OVERLAP]->(:Overlap {graph: $graph})
RETURN dataset.name AS name, dataset.entities AS entities, dataset.shared AS shared
ORDER BY shared DESC
