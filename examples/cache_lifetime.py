"""Says how long the answer to a star query can be cached, in the made-up graph of `make demo`."""

from kglattice.client import connect

with connect("demo") as kg:
    star = kg.star("schema:director", "schema:genre", tolerance=0.25)
    print(f"Next version: {star.forecast.low} to {star.forecast.high} matches.")
    print(f"A quarter of the answer changes in about {star.stale_after_days:.0f} days.")
