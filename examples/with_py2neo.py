"""Reads the made-up graph of `make demo` with py2neo. Needs the extra: pip install '.[py2neo]'"""

from kglattice.client import connect

with connect("demo") as kg:
    print(kg.py2neo().nodes.match("Version", graph="demo").count(), "versions")
    for edge in kg.subgraph().relationships:
        print(edge.start_node["name"], "->", edge.end_node["name"])
