"""Saves what a released kglattice stores of two small versions, and puts that into a running server again.

    python tests/released_homes.py PROGRAM tests/kept/format-2.zip

PROGRAM is the `kglattice` of an installed release. The zip has the graph's folder in the home, and its nodes and
relationships as JSON.
"""

import json
import os
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

from neo4j import GraphDatabase

GRAPH = "released"
SOURCES = [Path(__file__).parents[1] / "examples" / "films" / f"2024-0{month}-01.ttl" for month in (4, 5)]
NODES = "MATCH (n) RETURN elementId(n) AS id, labels(n) AS labels, properties(n) AS properties"
LINKS = (
    "MATCH (a)-[r]->(b) RETURN elementId(a) AS start, elementId(b) AS end, type(r) AS type, properties(r) AS properties"
)
CREATE_NODES = """
    UNWIND $nodes AS node CREATE (n:$(node.labels)) SET n = node.properties
    RETURN node.id AS old, elementId(n) AS new"""
CREATE_LINKS = """
    UNWIND $links AS link
    MATCH (a) WHERE elementId(a) = link.start
    MATCH (b) WHERE elementId(b) = link.end
    CREATE (a)-[r:$(link.type)]->(b) SET r = link.properties"""
SET_FORMAT = "MATCH (store:LatticeStore) SET store.format = $format"


def save(program, path):
    with tempfile.TemporaryDirectory() as home:

        def run(*words):
            environment = os.environ | {"KGLATTICE_HOME": home}
            return subprocess.run([program, *words], env=environment, check=True, stdout=subprocess.PIPE).stdout

        try:
            run("load", *SOURCES, "--graph", GRAPH)
            server = json.loads(run("db", "status", "--json"))
            with GraphDatabase.driver(server["uri"], auth=(server["username"], server["password"])) as driver:
                nodes, links = ([row.data() for row in driver.execute_query(query).records] for query in (NODES, LINKS))
        finally:
            run("db", "stop")
        for properties in (node["properties"] for node in nodes if "source" in node["properties"]):
            properties["source"] = Path(properties["source"]).name
        (folder,) = Path(home, "graphs").iterdir()
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as saved:
            saved.writestr("database.json", json.dumps({"nodes": nodes, "links": links}))
            saved.write(Path(home, "kglattice.json"), "kglattice.json")
            for file in sorted(folder.rglob("*")):
                saved.write(file, Path("graph", file.relative_to(folder)))


def restore(path, database, graph):
    """Into a stored graph of that name which holds nothing yet. Returns the format that the database had."""
    with zipfile.ZipFile(path) as saved:
        content = json.loads(saved.read("database.json"))
        (store,) = [node for node in content["nodes"] if node["labels"] == ["LatticeStore"]]
        content["nodes"].remove(store)
        ids = {row["old"]: row["new"] for row in database.write([(CREATE_NODES, content)])}
        links = [link | {"start": ids[link["start"]], "end": ids[link["end"]]} for link in content["links"]]
        database.write([(CREATE_LINKS, {"links": links}), (SET_FORMAT, store["properties"])])
        saved.extractall(graph.home.path)
    graph.folder.parent.mkdir(exist_ok=True)
    (graph.home.path / "graph").rename(graph.folder)
    return store["properties"]["format"]


if __name__ == "__main__":
    save(*sys.argv[1:])
