// name: read
MATCH (store:LatticeStore) RETURN store.format AS format, store.id AS id

// name: create
MERGE (store:LatticeStore {name: "kglattice"}) ON CREATE SET store.format = $format, store.id = $id
RETURN store.id AS id

// name: raise_format
MATCH (store:LatticeStore) WHERE store.format < $format SET store.format = $format

// name: indexes
SHOW INDEXES YIELD name, type, state WHERE type <> "LOOKUP" RETURN name, state

// name: await_index
CALL db.awaitIndex($name, 86400)

// name: any_node
MATCH (n) RETURN 1 AS found LIMIT 1

// name: lock
// Never committed. The constraint makes a second MERGE wait until this transaction, or its connection, ends.
MERGE (:LatticeLock {graph: $graph})

// name: other_writers
// Each write carries its graph's name in its metadata.
SHOW TRANSACTIONS YIELD metaData
WHERE metaData.kglattice_writes = $graph
RETURN count(*) AS writers

// name: unfinished
MATCH (graph:LatticeGraph {name: $graph}) RETURN graph.unfinished AS task

// name: mark
// Records what a command is doing to the graph. A null $task clears the mark.
MERGE (graph:LatticeGraph {name: $graph}) SET graph.unfinished = $task

// name: forget
MATCH (graph:LatticeGraph {name: $graph}) DELETE graph
