"""One subject's values through the stored versions."""

from dataclasses import replace

from ....base.results.rows import Rows
from ....base.versions import Version
from ....loader.kept.reading import described, is_sampled
from ....loader.statements import Graph
from ....review.statements.changed import ChangedSubjects
from ....review.statements.differences import Differences
from ....review.vocabulary.roles import ANNOTATED
from ...graph.stored_graph import StoredGraph
from ...results.versions import Subject, ValueChange
from ..catalog import Catalog


def with_values(catalog: Catalog, subject: Subject) -> Subject:
    """The subject with what each version did to its values. One that does not keep them is passed over."""
    values: Rows[ValueChange] = Rows()
    unknown = []
    before: Graph = {}
    for version in catalog.versions():
        now = _statements(catalog.graph, version, subject.iri) if subject.sets[version.name] else {}
        if now is None:
            unknown.append(version.name)
            continue
        changed = ChangedSubjects()
        changed.add(before, now)
        changes = (change for change in Differences(changed, {}).changes if change.subject == subject.iri)
        values += [ValueChange(version.name, str(each.property), each.path, each.old, each.new) for each in changes]
        before = now
    return replace(subject, values=values, without_values=tuple(unknown))


def _statements(graph: StoredGraph, version: Version, iri: str) -> Graph | None:
    """None if the version does not keep those of this subject."""
    if not version.kept:
        return None
    kept = graph.statements(version)
    with graph.naming_damage([version]):
        found = described(kept, iri, ANNOTATED)
        return found if found or is_sampled(iri, kept.summary().bits) else None
