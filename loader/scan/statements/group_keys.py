"""Grouping keys for archives (whole triples) and overlaps (IRIs and links).

In: a block's statements, as columns of terms. Out: a column of keys, to be grouped by the sources that hold them.
"""

from dataclasses import dataclass
from typing import ClassVar, NamedTuple
from urllib.parse import quote

import pyarrow as pa
import pyarrow.compute as pc

from ....algebra.arrays.ragged import binary
from ....base.wording.short_names import PREFIXES
from ...options import SCHEME

SAME_AS = PREFIXES["owl"] + "sameAs"
RELATIVE = "urn:kglattice:relative:"  # with its source's name, it is put before a relative IRI
_TYPE = f"<{PREFIXES['rdf']}type>".encode()


class Statements(NamedTuple):
    """Columns of terms, spelled as `rdf.terms` spells them."""

    subject: pa.Array
    predicate: pa.Array
    object: pa.Array
    graph: pa.Array


@dataclass(frozen=True)
class Triples:
    """The keys of an archive: its statements."""

    lossless: ClassVar = True  # the keys must give back the statements, so a line that is not UTF-8 is a bad line

    def keys(self, statements: Statements, source: int) -> pa.Array:
        """Each statement, as its four terms with tabs between."""
        return _tab_joined(*statements)


@dataclass(frozen=True)
class Mentions:
    """The keys of an overlap: the IRIs that a dataset mentions, and its links."""

    lossless: ClassVar = False
    links: tuple[str, ...]  # the predicates that make a link, as terms
    subjects_only: bool  # whether an object is no mention
    datasets: int  # the sources after so many only add links
    names: tuple[str, ...] = ()  # of the sources

    def keys(self, statements: Statements, source: int) -> pa.Array:
        """Each link, as two IRIs with a tab between, and each IRI that is mentioned. An rdf:type's object is not."""
        subjects, predicates, objects, _ = statements
        namespace = f"{RELATIVE}{quote(self.names[source], safe='')}:".encode()
        subject_is_iri = _is_iri(subjects)
        object_is_iri = _is_iri(objects)

        has_link_predicate = pc.is_in(predicates, binary(*map(str.encode, self.links)))
        is_link = pc.and_(pc.and_(subject_is_iri, object_is_iri), has_link_predicate)
        link_starts = _bare_iris(subjects.filter(is_link), namespace)
        link_ends = _bare_iris(objects.filter(is_link), namespace)
        columns = [_tab_joined(link_starts, link_ends)]
        if source < self.datasets:
            columns.append(_bare_iris(pc.unique(subjects.filter(subject_is_iri)), namespace))
            if not self.subjects_only:
                is_mention = pc.and_not(object_is_iri, pc.equal(predicates, _scalar(_TYPE)))
                columns.append(_bare_iris(pc.unique(objects.filter(is_mention)), namespace))
        return pa.concat_arrays(columns)


GroupKeys = Triples | Mentions


def _scalar(value: bytes) -> pa.Scalar:
    return binary(value)[0]


def _tab_joined(*columns: pa.Array) -> pa.Array:
    return pc.binary_join_element_wise(*columns, _scalar(b"\t"))


def _is_iri(terms: pa.Array) -> pa.Array:
    """A triple term starts with two angle brackets, and an IRI with one."""
    return pc.and_not(pc.starts_with(terms, "<"), pc.starts_with(terms, "<<"))


def _bare_iris(terms: pa.Array, namespace: bytes) -> pa.Array:
    """Without brackets. A relative IRI, such as #me, means something else in each source, so it gets `namespace`."""
    iris = pc.binary_slice(terms, 1, -1)
    all_http = pc.all(pc.starts_with(iris, "http://")).as_py()  # None if there are no IRIs
    if all_http is not False:  # the usual case, which needs no regular expression
        return iris
    is_absolute = pc.match_substring_regex(iris, f"^{SCHEME.pattern}")
    in_namespace = pc.binary_join_element_wise(_scalar(namespace), iris, _scalar(b""))
    return pc.if_else(is_absolute, iris, in_namespace)
