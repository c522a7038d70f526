"""Forecasts of a stored graph: making and scoring them, and keeping them in Neo4j."""
