"""Fetches Neo4j, unless it is in the cache. `make test` does this beside the linters."""

from kglattice.base.progress import Progress
from kglattice.cypher.server.jars import server_jars

if __name__ == "__main__":
    server_jars(Progress())
