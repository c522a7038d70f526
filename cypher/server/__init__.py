"""The local Neo4j server: fetches it, starts it, stops it, and gives its Browser a tour."""
