"""Applies the renames of namespaces, subjects, properties and classes, and gives what is left as evidence."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from itertools import islice

from ...base.findings import Affected, Change
from ...loader.rdf.terms import iri_of, iri_term
from ...loader.statements import Graph, is_blank
from ..evidence.comparison import Evidence, Renames
from ..evidence.figures import Figures, Profiles
from ..evidence.groups import Edited
from ..evidence.renames import find_renames
from ..evidence.revisions import Revision, Statements, Succession, rows_of
from ..evidence.terms import NamespaceMove, Rename, TermChanges
from ..statements.changed import ChangedSubjects
from ..statements.differences import Differences
from ..statements.figures import GraphFigures, RenamedFigures, classes_of
from ..statements.groups import Grouped, grouped, is_retired
from ..statements.labels import labels_of
from ..statements.shapes import with_shapes_joined
from ..thresholds import EXAMPLES
from ..vocabulary.roles import Role, role_of
from ..vocabulary.values import is_carried_over, kind_of
from .applying import values_in, with_subjects_renamed, with_terms_renamed
from .namespaces import moved, moved_namespaces
from .subjects import find_fates

_MAX_LEVELS = 8  # of structures within which renames are sought, once the property that leads to them is renamed
_SUBJECTS_TRIED = 200  # to see whether a property's values were carried over
_ValuesTest = Callable[[set[str], set[str]], bool]
_IRI = re.compile(r"<[^<>\s]*>")


class Reviewer:
    """Holds the changed subjects while one rename after another is applied to their old statements.

    `as_written` has the changes before any rename. `old` and `new` are the figures of the whole versions.
    """

    def __init__(self, changed: ChangedSubjects, old: Figures, new: Figures, class_properties: Sequence[str]) -> None:
        changed = ChangedSubjects(with_shapes_joined(changed.old), with_shapes_joined(changed.new))
        self._as_written = self._changed = changed
        self._old_as_written = self._old = old
        self._new = new
        self._class_properties = class_properties
        subjects = changed.old.keys() | changed.new.keys()
        self.labels = labels_of((subject for subject in subjects if not is_blank(subject)), changed.old, changed.new)
        self.as_written = self._differences = Differences(changed, self.labels)

    def evidence(self, share: float) -> Evidence:
        """The evidence on a `share` of the subjects. In a sample, a subject's successor is seldom there to be found."""
        namespaces = self._move_namespaces()
        successions, guesses = self._rename_subjects() if share == 1 else ([], {})
        properties, classes, (groups, property_changes, class_changes) = self._rename_terms()
        revisions = self._differences.revisions
        gone_or_new = {revisions[group].owner for group in (groups.deleted | groups.created) - groups.blank}
        statements = Statements(
            revisions=revisions,
            labels=self.labels,
            unexplained=[change for change in self._differences.changes if change.subject not in gone_or_new],
            successions=successions,
            guesses=guesses,
            share=share,
        )
        for rename in classes:  # those who left a class are judged against all who were in it
            class_changes.before[rename.old] = self._old_as_written.class_sizes[rename.old]
        retired = {group for group in groups.deleted if self._was_retired(revisions[group])}
        return Evidence(
            renames=Renames(namespaces, properties, classes),
            groups=groups,
            properties=property_changes,
            all_classes=class_changes,
            retired=retired,
            profiles=Profiles(self._old, self._new, self._class_properties, self._old, {}),
            statements=statements,
        )

    def _was_retired(self, revision: Revision) -> bool:
        """A blank node goes with its owner."""
        is_owner_gone = revision.owner not in self._changed.new
        return is_owner_gone and is_retired(self._changed.old.get(revision.owner, {}), self._class_properties)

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
        successors, guesses = find_fates(self._differences, deleted, created)
        successions = [
            Succession(
                old=old,
                label=labels_of([old], self._changed.old, {}).get(old),
                new=new,
                basis=basis,
                classes=self._classes_of(old),
                is_retired=is_retired(self._changed.old[old], self._class_properties),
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
        for level in range(_MAX_LEVELS):
            groups = left.groups
            among = groups.blank if level else set(range(len(groups.sizes)))
            could_replace = partial(self._holds_for_most, _are_of_one_sort, left.properties)
            keeps_values = partial(self._keeps_values, left.properties)
            properties = find_renames(left.properties.among(among), groups, could_replace, keeps_values)
            classes = find_renames(left.classes.among(among), groups)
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

    def _keeps_values(self, properties: TermChanges, old: str, new: str) -> bool:
        """Whether most subjects that lost one property and gained another have the same values under it."""
        if role_of(new) is Role.SUCCESSOR and role_of(old) is not Role.SUCCESSOR:
            return False  # a term that is retired in favour of its parent has the same value under both
        return self._holds_for_most(is_carried_over, properties, old, new)

    def _holds_for_most(self, test: _ValuesTest, properties: TermChanges, old: str, new: str) -> bool:
        """Whether the old and the new values pass a test, on most subjects that swapped two properties."""
        swapping = sorted(properties.lost[old] & properties.gained[new])
        step = len(swapping) // _SUBJECTS_TRIED + 1
        tried = [self._differences.revisions[group] for group in islice(swapping, 0, None, step)]
        return sum(test(revision.old[old], revision.new[new]) for revision in tried) >= len(tried) / 2

    def _with_rows(self, rename: Rename, properties: Sequence[str], old_class: str) -> Rename:
        revisions = [self._differences.revisions[group] for group in rename.groups]
        changes = [change for revision in revisions for iri in properties for change in revision.changes.get(iri, ())]
        if old_class:
            changes = [each for each in changes if each.old == iri_term(old_class) or each.new == iri_term(rename.new)]
        return rename._replace(rows=rows_of(changes))


def _are_of_one_sort(old: set[str], new: set[str]) -> bool:
    """Whether both have literals, or both have links."""
    return not {value.startswith('"') for value in old}.isdisjoint(value.startswith('"') for value in new)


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
