"""Real graphs, as kglattice is given them and as pyoxigraph reads them by itself."""

import bz2
import lzma
import tarfile
from pathlib import Path

from pyoxigraph import RdfFormat, Store

from ..inputs import SHARED

GRAPHS = {
    "Gutenberg": SHARED / "data" / "gutenberg" / "2025-09.tar.xz",
    "QUDT": SHARED / "data" / "histories" / "qudt" / "2026-07-01.nt.xz",
    "DBpedia": SHARED / "data" / "samples" / "dbpedia-2015-10",
}


def in_pyoxigraph(path: Path) -> Store:
    """A folder of packed Turtle, a tar of RDF/XML, or packed N-Triples."""
    store = Store()
    if path.is_dir():
        for file in path.iterdir():
            store.load(bz2.decompress(file.read_bytes()), RdfFormat.TURTLE, lenient=True)
    elif tarfile.is_tarfile(path):
        with tarfile.open(path) as archive:
            for member in filter(tarfile.TarInfo.isfile, archive):
                store.load(archive.extractfile(member).read(), RdfFormat.RDF_XML, lenient=True)
    else:
        store.load(lzma.decompress(path.read_bytes()), RdfFormat.N_TRIPLES, lenient=True)
    return store
