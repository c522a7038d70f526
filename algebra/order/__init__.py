"""Families of sets ordered by inclusion: Hasse diagrams, transitive counts and formal concepts."""
