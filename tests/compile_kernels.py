"""Compiles the kernels that most tests need, by running them on tiny input. numba keeps them on disk.

`make test` does this beside the linters. Otherwise both test processes, and Spark's workers, would each compile them.
"""

import sys
import tempfile
from pathlib import Path

from kglattice.algebra import Lattice
from kglattice.client import Archive, extract, profile
from kglattice.cypher.diagram.set_diagram import SetDiagram

EXAMPLES = Path(__file__).parent.parent / "examples"


def scanners():
    with tempfile.TemporaryDirectory() as home:
        extract(EXAMPLES / "films" / "2024-01-01.ttl", home=home)
        profile(EXAMPLES / "films" / "2024-01-01.ttl", home=home)
        xml = Path(home, "a.rdf")
        xml.write_text('<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"><rdf:Bag/></rdf:RDF>')
        extract(xml, home=home)
        Archive(Path(home, "a.kga"), home=home).create(EXAMPLES / "footballer" / "*.ttl")


def diagrams():
    old = Lattice.from_subjects({"a": "p", "b": "pqr"})
    new = Lattice.from_subjects({"a": "pq", "b": "pqr"})
    before = SetDiagram.of(old.family)
    before.with_sets([new.family]).links().edges_not_in(before.links())
    return new.transitive_counts


if __name__ == "__main__":
    {"scanners": scanners, "diagrams": diagrams}[sys.argv[1]]()
