"""How well the models predict real histories."""
