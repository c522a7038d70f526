"""The Hasse diagram in Neo4j: its nodes and edges, and how they change while others read them."""
