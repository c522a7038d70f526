"""Predicts a coming version's counts from a history, and scores the models that do it."""
