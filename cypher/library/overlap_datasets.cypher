// Which datasets does the overlap have, and how many of their entities are in another too?
// :param {graph: "default"}
MATCH (dataset:Dataset)-[:IN_OVERLAP]->(:Overlap {graph: $graph})
RETURN dataset.name AS dataset, dataset.domain AS domain, dataset.iris AS iris, dataset.entities AS entities,
       dataset.shared AS shared
ORDER BY dataset
