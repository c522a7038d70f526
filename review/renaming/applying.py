"""Rewrites the old version's changed subjects as if they had always had the new names."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence

from ...loader.rdf.terms import iri_term
from ...loader.statements import Description, Graph, is_blank
from ..evidence.revisions import Revision
from ..evidence.uses import Rename
from ..statements.changed import ChangedSubjects
from ..vocabulary.roles import Role, role_of
from ..vocabulary.values import is_carried_over


def with_subjects_renamed(
    changed: ChangedSubjects, subjects: Mapping[str, str], links: Mapping[str, str], class_properties: Collection[str]
) -> ChangedSubjects:
    """Give `subjects` their new IRIs, and have `links` lead to theirs.

    A link stays as it is if the new version still has it. So does a class, whose rename is a finding of its own.
    """
    new_terms = {iri_term(old): iri_term(new) for old, new in links.items()}
    in_structures = values_in(description for label, description in changed.new.items() if is_blank(label))
    graph: Graph = {}
    for subject, description in changed.old.items():
        name = subjects.get(subject, subject)
        now = changed.new.get(name, {})
        renamed = dict(description)
        for iri, values in description.items():
            if iri not in class_properties and not new_terms.keys().isdisjoint(values):
                staying = in_structures if is_blank(subject) else now.get(iri, set())
                renamed[iri] = {value if value in staying else new_terms.get(value, value) for value in values}
            if name != subject and iri not in now and role_of(iri) in (Role.SUCCESSOR, Role.DEPRECATION):
                del renamed[iri]  # it announced the rename
        if name in graph:  # it may have had annotations before it had statements
            graph[name] = graph[name] | renamed
        else:
            graph[name] = description if renamed == description else renamed
    return ChangedSubjects(graph, changed.new)


def values_in(descriptions: Iterable[Description]) -> set[str]:
    """All the values that these subjects have."""
    return {value for description in descriptions for values in description.values() for value in values}


def with_terms_renamed(
    changed: ChangedSubjects,
    revisions: Sequence[Revision],
    properties: Sequence[Rename],
    classes: Sequence[Rename],
    class_properties: Collection[str],
) -> ChangedSubjects:
    """Give properties and classes their new names, on just the subjects that swapped them."""
    graph = dict(changed.old)
    for (group, old), parts in _by_group(classes).items():
        description = _own_copy(graph, changed.old, revisions[group])
        for iri in class_properties:
            if iri_term(old) in description.get(iri, ()):
                description[iri] = description[iri] - {iri_term(old)} | set(map(iri_term, parts))
    for (group, old), parts in _by_group(properties).items():
        description = _own_copy(graph, changed.old, revisions[group])
        now = revisions[group].new
        for value in description.pop(old, ()):
            having_it = [new for new in parts if value in now[new]]
            alike = (new for new in parts if len(parts) > 1 and is_carried_over({value}, now[new]))
            for new in having_it or [next(alike, parts[0])]:
                description.setdefault(new, set()).add(value)
    return ChangedSubjects(graph, changed.new)


def _by_group(renames: Sequence[Rename]) -> dict[tuple[int, str], list[str]]:
    """For each group and old term, the new terms that it got instead."""
    parts = defaultdict(list)
    for rename in renames:
        for group in rename.groups:
            parts[group, rename.old].append(rename.new)
    return parts


def _own_copy(graph: Graph, original: Graph, revision: Revision) -> Description:
    """A revision's old description in `graph`, which may be changed without touching the `original`."""
    name = str(revision.old_name)
    if graph[name] is original[name]:
        graph[name] = {iri: set(values) for iri, values in original[name].items()}
    return graph[name]
