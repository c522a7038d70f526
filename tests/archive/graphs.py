"""Ways to compare RDF that owe nothing to the archive's own code."""

import io

import rdflib
from pyoxigraph import CanonicalizationAlgorithm, Dataset, QueryTriples, RdfFormat, Store, parse


def written(write, *arguments, **options):
    write(*arguments, out := io.BytesIO(), **options)
    return out.getvalue()


def canonical(text):
    """Equal for datasets that differ only in the labels of blank nodes. The case of language tags is lost."""
    quads = list(parse(text, RdfFormat.N_QUADS, lenient=True))
    plain = {line for line in map(str, quads) if "_:" not in line}
    dataset = Dataset(quad for quad in quads if "_:" in str(quad))
    dataset.canonicalize(CanonicalizationAlgorithm.UNSTABLE)
    return plain | set(map(str, dataset))


def by_pyoxigraph(export):
    store = Store()
    store.load(export, RdfFormat.N_QUADS)

    def ask(query):
        result = store.query(query)
        rows = [tuple(term and term.value for term in row) for row in result]
        return sorted(set(rows) if isinstance(result, QueryTriples) else rows, key=repr)

    return ask


def by_rdflib(export):
    dataset = rdflib.Dataset()
    dataset.parse(data=export, format="nquads")
    return lambda query: sorted(
        (tuple(t if t is None else str(t) for t in row) for row in dataset.query(query)), key=repr
    )
