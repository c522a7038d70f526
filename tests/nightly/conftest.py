from turtle_pairs import changes, turtle

__all__ = ["changes", "turtle"]
