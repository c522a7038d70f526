"""Characteristic sets by a plain loop over pyoxigraph's parser, and Wikibase JSON by a plain loop over its lines."""

import json
import tarfile
from collections import defaultdict
from collections.abc import Iterable

from pyoxigraph import Quad, RdfFormat, parse


def _figures(quads: Iterable[Quad]) -> dict[str, int]:
    properties = defaultdict(set)
    for quad in quads:
        properties[quad.subject].add(quad.predicate)
    return {"subjects": len(properties), "sets": len(set(map(frozenset, properties.values())))}


def sets_of_turtle(path: str) -> dict[str, int]:
    """The numbers of subjects and sets in a Turtle file."""
    return _figures(parse(path=path, format=RdfFormat.TURTLE))


def sets_of_xml_in_tar(path: str) -> dict[str, int]:
    """The same for the RDF/XML files of a tar, each with its own blank nodes."""
    with tarfile.open(path) as archive:
        files = (archive.extractfile(member) for member in archive)
        texts = (file.read() for file in files if file is not None)
        return _figures(quad for text in texts for quad in parse(text, RdfFormat.RDF_XML, rename_blank_nodes=True))


def parse_turtle(path: str) -> int:
    """The number of statements, for a loop that does nothing with them."""
    return sum(1 for _ in parse(path=path, format=RdfFormat.TURTLE))


def parse_xml_in_tar(path: str) -> int:
    """Likewise."""
    with tarfile.open(path) as archive:
        files = (archive.extractfile(member) for member in archive)
        return sum(1 for file in files if file is not None for _ in parse(file.read(), RdfFormat.RDF_XML))


def load_each_line(path: str) -> int:
    """The number of distinct entities in a dump of Wikibase JSON."""
    with open(path, "rb") as lines:  # noqa: PTH123
        return len({json.loads(line.rstrip(b",\n"))["id"] for line in lines if line.startswith(b"{")})
