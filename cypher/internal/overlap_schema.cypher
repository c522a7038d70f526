// name: dataset
CREATE CONSTRAINT kglattice_dataset IF NOT EXISTS FOR (n:Dataset) REQUIRE (n.graph, n.name) IS UNIQUE

// name: dataset_set
CREATE CONSTRAINT kglattice_dataset_set IF NOT EXISTS FOR (n:DatasetSet) REQUIRE (n.graph, n.id) IS UNIQUE
