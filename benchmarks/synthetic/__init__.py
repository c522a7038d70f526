"""Seeded synthetic input with the shape of Wikidata's truthy dumps of 2017. docs/performance.md compares the two.

The shape follows Gonzalez and Hogan, "Modelling Dynamics in Semantic Web Knowledge Graphs with Formal Concept
Analysis" (WWW 2018). The classes, the values and the changes are invented, so it cannot judge a forecast.
"""
