"""The schema on one page: groups of similar sets, the links between classes, and the size of a query."""
