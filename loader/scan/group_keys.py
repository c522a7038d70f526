"""What is grouped by the sources that hold it, where that is not subjects by their properties."""

from dataclasses import dataclass
from typing import ClassVar, NamedTuple
from urllib.parse import quote

import pyarrow as pa
import pyarrow.compute as pc

from ...algebra.base.arrays import binary
from ...algebra.base.property_names import PREFIXES
from ..options import SCHEME

SAME_AS = PREFIXES["owl"] + "sameAs"
RELATIVE = "urn:kglattice:relative:"
_TYPE = f"<{PREFIXES['rdf']}type>".encode()


class Statements(NamedTuple):
    """Columns of terms, as spelling.py has them."""

    subject: pa.Array
    predicate: pa.Array
    object: pa.Array
    graph: pa.Array


def joined(*columns: pa.Array) -> pa.Array:
    return pc.binary_join_element_wise(*columns, binary(b"\t")[0])


@dataclass(frozen=True)
class Triples:
    """Each statement, as its four terms with tabs between."""

    lossless: ClassVar = True

    def keys(self, statements: Statements, source: int) -> pa.Array:
        return joined(*statements)


@dataclass(frozen=True)
class Mentions:
    """The IRIs that a dataset mentions, and its links, each as two IRIs with a tab between."""

    lossless: ClassVar = False
    links: tuple[str, ...]  # the predicates, as terms
    subjects_only: bool
    datasets: int  # the sources after so many only add links
    names: tuple[str, ...] = ()  # of the sources

    def keys(self, statements: Statements, source: int) -> pa.Array:
        subjects, predicates, objects, _ = statements
        own = binary(f"{RELATIVE}{quote(self.names[source], safe='')}:".encode(), b"")

        def bare(terms: pa.Array) -> pa.Array:
            """Without brackets. A relative IRI, such as #me, means something else in each source."""
            iris = pc.binary_slice(terms, 1, -1)
            if pc.all(pc.starts_with(iris, "http://")).as_py() is not False:
                return iris
            is_absolute = pc.match_substring_regex(iris, f"^{SCHEME.pattern}")
            return pc.if_else(is_absolute, iris, pc.binary_join_element_wise(own[0], iris, own[1]))

        from_iri, to_iri = _is_iri(subjects), _is_iri(objects)
        is_link = pc.and_(pc.and_(from_iri, to_iri), pc.is_in(predicates, binary(*map(str.encode, self.links))))
        found = [joined(bare(subjects.filter(is_link)), bare(objects.filter(is_link)))]
        if source < self.datasets:
            found.append(bare(pc.unique(subjects.filter(from_iri))))
            if not self.subjects_only:
                is_mention = pc.and_not(to_iri, pc.equal(predicates, binary(_TYPE)[0]))
                found.append(bare(pc.unique(objects.filter(is_mention))))
        return pa.concat_arrays(found)


GroupKeys = Triples | Mentions


def _is_iri(terms: pa.Array) -> pa.Array:
    return pc.and_not(pc.starts_with(terms, "<"), pc.starts_with(terms, "<<"))
