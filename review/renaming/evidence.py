"""Applies the renames of namespaces, subjects, properties and classes, and gives what is left as evidence."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

from ...base.findings import Affected, Change
from ...loader.rdf.terms import iri_of, iri_term
from ...loader.statements import Graph, is_blank
from ..evidence.comparison import Evidence, Renames
from ..evidence.figures import Figures, Profiles
from ..evidence.groups import Edited
from ..evidence.renames import find_renames
from ..evidence.revisions import Revision, Statements, Succession, rows_of
from ..evidence.surroundings import Lookups, Surroundings
from ..evidence.terms import Terms
from ..evidence.uses import NamespaceMove, Rename
from ..meaning.names import NameCheck
from ..meaning.terms import effects_of, without_version
from ..statements.changed import ChangedSubjects
from ..statements.differences import Differences
from ..statements.figures import GraphFigures, RenamedFigures
from ..statements.groups import Grouped, grouped
from ..statements.pairing import Unpaired
from ..statements.shapes import with_shapes_joined
from ..statements.vocabularies import Vocabularies
from ..thresholds import EXAMPLES
from ..vocabulary.declarations import classes_of, is_deprecated, is_header
from ..vocabulary.labels import labels_of
from ..vocabulary.terms import Choices, Outline
from ..vocabulary.values import kind_of
from .applying import values_in, with_subjects_renamed, with_terms_renamed
from .namespaces import moved, moved_namespaces
from .subjects import find_fates
from .swaps import Swaps, changes_sort

_MAX_LEVELS = 8  # of structures within which renames are sought, once the property that leads to them is renamed
_IRI = re.compile(r"<[^<>\s]*>")


class Versions(NamedTuple):
    """What is known of the whole versions. There is no `outline` of the new one if it would not fit in memory."""

    old: Figures
    new: Figures
    class_properties: Sequence[str]
    outline: Outline | None


class Reviewer:
    """Holds the changed subjects while one rename after another is applied to their old statements.

    `as_written` has the changes before any rename.
    """

    def __init__(self, changed: ChangedSubjects, versions: Versions, choices: Choices) -> None:
        old, new, class_properties, outline = versions
        changed = ChangedSubjects(with_shapes_joined(changed.old), with_shapes_joined(changed.new))
        self._choices = choices
        self._vocabularies = Vocabularies(changed, outline, choices)
        self._old_vocabulary = self._vocabularies.old(changed)
        self._as_written = self._changed = changed
        self._old_as_written = self._old = old
        self._new = new
        self._class_properties = class_properties
        subjects = changed.old.keys() | changed.new.keys()
        self.labels = labels_of((subject for subject in subjects if not is_blank(subject)), changed.old, changed.new)
        self.as_written = self._differences = Differences(changed, self.labels)

    def evidence(self, share: float, lookups: Lookups, heeded: Callable[[Graph], Graph]) -> Evidence:
        """The evidence on a `share` of the subjects. In a sample, a subject's successor is seldom there to be found."""
        deleted, _ = self._unmatched()
        headers = self._follow_headers()
        namespaces = self._move_namespaces()
        successions, guesses = self._rename_subjects() if share == 1 else ([], {})
        properties, classes, (groups, property_changes, class_changes) = self._rename_terms()
        revisions = self._differences.revisions
        gone_or_new = {revisions[group].owner for group in (groups.deleted | groups.created) - groups.blank}
        statements = Statements(
            revisions=revisions,
            labels=self.labels,
            changes=self._differences.changes,
            terms=self._terms(deleted),
            unexplained=[change for change in self._differences.changes if change.subject not in gone_or_new],
            successions=successions,
            guesses=guesses,
            share=share,
        )
        for rename in classes:  # those who left a class are judged against all who were in it
            class_changes.before[rename.old] = self._old_as_written.class_sizes[rename.old]
        retired = {group for group in groups.deleted if self._was_retired(revisions[group])}
        return Evidence(
            renames=Renames(namespaces, properties, classes, headers),
            groups=groups,
            properties=property_changes,
            all_classes=class_changes,
            retired=retired,
            profiles=Profiles(self._old, self._new, self._class_properties, self._old, {}),
            statements=statements,
            surroundings=Surroundings(lookups, heeded, revisions, groups),
        )

    def _terms(self, deleted: set[str]) -> Terms:
        """`deleted` are the subjects that only the old version has, before any rename."""
        as_written = self._old_vocabulary
        old = as_written if self._changed is self._as_written else self._vocabularies.old(self._changed)
        new = self._vocabularies.new
        before, after = (figures.holders + figures.class_sizes for figures in (self._old_as_written, self._new))
        in_both = {name: result.changes for name, result in self._differences.results.items() if name in old}
        gone, created = self._unmatched()
        return Terms(
            old=old,
            new=new,
            as_written=as_written,
            names=NameCheck(old, new, before, after),
            effects=effects_of(self._differences.changes, old, new),
            changes={term: changes for term, changes in in_both.items() if changes and term in new.terms},
            created=frozenset(created & new.terms),
            removed=frozenset(term for term in deleted & as_written.terms if not as_written.is_borrowed(term)),
            borrowed=frozenset((*filter(old.is_borrowed, gone), *filter(new.is_borrowed, created))),
            has_records=bool(self._choices.records),
        )

    def _was_retired(self, revision: Revision) -> bool:
        """A blank node goes with its owner."""
        is_owner_gone = revision.owner not in self._changed.new
        return is_owner_gone and is_deprecated(self._changed.old.get(revision.owner, {}))

    def _unmatched(self) -> tuple[set[str], set[str]]:
        """The subjects that only the old version has, and those that only the new one has."""
        named = [revision for revision in self._differences.revisions if not revision.is_blank]
        deleted = {revision.owner for revision in named if revision.old and not revision.new}
        return deleted, {revision.owner for revision in named if revision.new and not revision.old}

    def _apply(self, changed: ChangedSubjects, replaced: Iterable[str] = ()) -> None:
        self._changed = changed
        self._differences = Differences(changed, self.labels, earlier=self._differences)
        graphs = (self._as_written.old, changed.old)
        before, after = (GraphFigures(_only_in(*pair), self._class_properties) for pair in (graphs, graphs[::-1]))
        self._old = RenamedFigures(self._old_as_written, before, after, set(replaced))

    def _follow(self, subjects: Mapping[str, str], links: Mapping[str, str]) -> dict[str, list[Change]]:
        """Apply some new IRIs. Returns for each old one the changes to other subjects that it explains."""
        if not links:
            return {}
        unmatched = set.union(*self._unmatched())
        before = [change for change in self._differences.changes if change.subject not in unmatched]
        self._apply(with_subjects_renamed(self._changed, subjects, links, self._class_properties))
        left = set(self._differences.changes)
        old_iris = {iri_term(new): old for old, new in links.items()} | {iri_term(old): old for old in links}
        explained = defaultdict(list)
        for change in before:
            terms = () if change in left else _IRI.findall(f"{change.old} {change.new}")
            if old := next(filter(None, map(old_iris.get, terms)), None):
                explained[old].append(change)
        return explained

    def _follow_headers(self) -> list[Affected]:
        """Take a header whose IRI has the version in it for the same subject in both versions."""
        deleted, created = self._unmatched()
        old_headers = [subject for subject in deleted if is_header(self._changed.old[subject])]
        headers = Unpaired(old_headers, created & self._vocabularies.new.headers)
        headers.pair_by(without_version)
        pairs = dict(headers.pairs)
        links = rows_of(change for changes in self._follow(pairs, pairs).values() for change in changes)
        return [Affected(old, self.labels.get(old), successors=(new,)) for old, new in pairs.items()] + links

    def _move_namespaces(self) -> list[NamespaceMove]:
        deleted, created = self._unmatched()
        moves = moved_namespaces(deleted, created)
        if not moves:
            return []
        old_values, new_values = (values_in(graph.values()) for graph in (self._changed.old, self._changed.new))
        linked = {iri_of(value) for value in old_values if kind_of(value) == "iri"}
        found = {iri: result for iri in deleted | linked if (result := moved(iri, moves))}
        subjects = {iri: new for iri, (_, new) in found.items() if iri in deleted and new in created}
        links = subjects | {iri: new for iri, (_, new) in found.items() if iri_term(new) in new_values}
        classes = {old: {*self._classes_of(old), *self._classes_of(new, in_new=True)} for old, new in subjects.items()}
        explained = self._follow(subjects, links)

        results = []
        for move in moves:
            olds = sorted(old for old in subjects if found[old][0] == move)
            by_class = Counter(name for old in olds for name in classes[old])
            rows = [Affected(old, self.labels.get(old), successors=(subjects[old],)) for old in olds]
            rows += rows_of(change for old, changes in explained.items() if found[old][0] == move for change in changes)
            examples = tuple(subjects[old] for old in olds[:EXAMPLES])
            if olds:
                largest_first = Edited.of(len(olds), by_class, {}).classes
                results.append(NamespaceMove(move.old, move.new, len(olds), examples, largest_first, rows))
        return results

    def _classes_of(self, subject: str, *, in_new: bool = False) -> tuple[str, ...]:
        return classes_of((self._changed.new if in_new else self._changed.old)[subject], self._class_properties)

    def _rename_subjects(self) -> tuple[list[Succession], dict[str, tuple[str, ...]]]:
        """A subject is compared with its successor only if that is new, and took the place of no other."""
        deleted, created = self._unmatched()
        deleted = {subject for subject in deleted if not self._old_vocabulary.is_borrowed(subject)}
        successors, guesses = find_fates(self._differences, deleted, created)
        successions = [
            Succession(
                old=old,
                label=labels_of([old], self._changed.old, {}).get(old),
                new=new,
                basis=basis,
                classes=self._classes_of(old),
                is_retired=is_deprecated(self._changed.old[old]),
            )
            for old, (new, basis) in sorted(successors.items())
        ]
        predecessors = Counter(new for succession in successions for new in succession.new)
        links = {succession.old: succession.new[0] for succession in successions if len(succession.new) == 1}
        subjects = {old: new for old, new in links.items() if new in created and predecessors[new] == 1}
        explained = self._follow(subjects, links)
        return [succession._replace(links=explained.get(succession.old, ())) for succession in successions], guesses

    def _rename_terms(self) -> tuple[list[Rename], list[Rename], Grouped]:
        """The renames of properties and of classes, and the groups that are left."""
        all_properties: list[Rename] = []
        all_classes: list[Rename] = []
        left = self._grouped()
        vocabulary = self._vocabularies.new
        for level in range(_MAX_LEVELS):
            groups = left.groups
            among = groups.blank if level else set(range(len(groups.sizes)))
            among = {group for group in among if self._differences.revisions[group].owner not in vocabulary.headers}
            swaps = Swaps(left.properties, self._differences.revisions, vocabulary)
            properties = find_renames(
                left.properties.among(among), groups, swaps.have_one_sort, swaps.keep_values, swaps.value_key
            )
            classes = [each for each in find_renames(left.classes.among(among), groups) if not changes_sort(each)]
            if not properties and not classes:
                break
            all_properties += [self._with_rows(rename, [rename.old, rename.new], "") for rename in properties]
            all_classes += [self._with_rows(rename, self._class_properties, rename.old) for rename in classes]
            revisions = self._differences.revisions
            renamed = with_terms_renamed(self._changed, revisions, properties, classes, self._class_properties)
            self._apply(renamed, replaced=(rename.old for rename in all_properties))
            left = self._grouped()
        return _merged(all_properties), _merged(all_classes), left

    def _grouped(self) -> Grouped:
        return grouped(self._differences.revisions, self._old, self._new, self._class_properties)

    def _with_rows(self, rename: Rename, properties: Sequence[str], old_class: str) -> Rename:
        revisions = [self._differences.revisions[group] for group in rename.groups]
        changes = [change for revision in revisions for iri in properties for change in revision.changes.get(iri, ())]
        if old_class:
            changes = [each for each in changes if each.old == iri_term(old_class) or each.new == iri_term(rename.new)]
        return rename._replace(rows=rows_of(changes))


def _only_in(graph: Graph, other: Graph) -> Graph:
    """The subjects that a rewriting took out of a graph, or put into it."""
    return {name: description for name, description in graph.items() if description is not other.get(name)}


def _merged(renames: Sequence[Rename]) -> list[Rename]:
    """One rename for each pair of names, which may have been found at several levels of a structure."""
    merged: dict[tuple[str, str], Rename] = {}
    for rename in renames:
        first = merged.setdefault((rename.old, rename.new), rename)
        if first is not rename:
            classes = Counter(first.edited.classes) + Counter(rename.edited.classes)
            edited = Edited.of(first.edited.subjects + rename.edited.subjects, classes, {})
            edited = edited._replace(examples=first.edited.examples)
            merged[rename.old, rename.new] = first._replace(edited=edited, rows=[*first.rows, *rename.rows])
    return list(merged.values())
