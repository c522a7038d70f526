"""Random datasets, and their overlap worked out slowly from the definitions."""

from collections import Counter
from itertools import combinations

import networkx as nx
from kglattice.client.overlap.storage import OverlapStorage
from support import graph_of

SAME_AS = "http://www.w3.org/2002/07/owl#sameAs"
TYPE = "http://www.w3.org/1999/02/22-rdf-syntax-ns#type"
MATCH = "http://www.w3.org/2004/02/skos/core#exactMatch"
OTHER = "http://example.org/p"


def random_datasets(rng, names, triples=25, pool=30):
    """Each has IRIs of its own host, and some of three that are shared."""

    def iri(own):
        return rng.choice([f"http://{own}.example/", "http://hub/", "http://hub", "urn:isbn:"]) + str(
            rng.randrange(pool)
        )

    def triple(own):
        return iri(own), rng.choice([SAME_AS, MATCH, TYPE, OTHER, OTHER, OTHER]), iri(rng.choice([own, len(names) - 1]))

    return {name: [triple(number) for _ in range(triples)] for number, name in enumerate(names)}


def text(triples):
    noise = f'_:b <{SAME_AS}> _:c .\n_:b <{OTHER}> "<http://hub/1>"^^<http://hub/2> <http://hub/3> .\n'
    return "".join(f"<{s}> <{p}> <{o}> .\n" for s, p, o in triples) + noise


def files(folder, datasets):
    folder.mkdir(exist_ok=True)
    for name, triples in datasets.items():
        (folder / f"{name}.nq").write_text(text(triples))
    return [folder / f"{name}.nq" for name in datasets]


def entities(datasets, link=(), subjects_only=False, links=()):
    """For each entity, the datasets of each of its IRIs."""
    graph = nx.Graph()
    own = {}
    for name, triples in datasets.items():
        for s, p, o in triples:
            for iri in [s] if subjects_only or p == TYPE else [s, o]:
                own.setdefault(iri, set()).add(name)
    graph.add_nodes_from(own)
    graph.add_edges_from(
        (s, o) for triples in (*datasets.values(), links) for s, p, o in triples if p in (SAME_AS, *link)
    )
    return [{iri: own.get(iri, set()) for iri in sorted(iris)} for iris in nx.connected_components(graph)]


def direct_counts(found):
    return Counter(sets for entity in found if (sets := frozenset().union(*entity.values())))


def pairs(found):
    def within(sets):
        return {pair for one in sets for pair in combinations(sorted(one), 2)}

    shared = Counter(pair for entity in found for pair in within([set().union(*entity.values())]))
    same_iri = Counter(pair for entity in found for pair in within(entity.values()))
    return {pair: (count, same_iri[pair]) for pair, count in shared.items()}


def storage_of(kg):
    return OverlapStorage(graph_of(kg))


def stored(kg):
    """Everything that Neo4j and the home hold of an overlap, but for what names the graph or one load."""

    def plain(properties):
        return repr(
            sorted(
                item
                for item in properties.items()
                if item[0] not in ("graph", "source", "overlap", "key", "link_files")
            )
        )

    labels = "Overlap|PendingOverlap|Dataset|DatasetSet"
    nodes = kg.query(f"MATCH (n:{labels} {{graph: $graph}}) RETURN labels(n) AS labels, properties(n) AS own")
    links = kg.query(
        f"MATCH (a:{labels} {{graph: $graph}})-[r]->(b) "
        "RETURN [coalesce(a.id, a.name), type(r), coalesce(b.id, b.name, '')] AS ends, properties(r) AS own"
    )
    files = sorted(path.name for path in storage_of(kg).folder.glob("*/*"))
    return (
        sorted((row["labels"], plain(row["own"])) for row in nodes),
        sorted((row["ends"], plain(row["own"])) for row in links),
        files,
    )
