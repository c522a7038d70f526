"""Any Neo4j, local or not: the connection, the indexes, and the lock that lets one command write."""
