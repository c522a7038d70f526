"""Counts how much of each class and property one step changed, for later steps to be judged by."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence

from ...base.findings import Amount, Amounts, Aspect, Change, Finding, change_of
from ...loader.rdf.terms import iri_term
from ..evidence.comparison import Evidence
from ..evidence.revisions import Statements
from ..kinds import DRIFT, PATTERNS, Kind

DELETED = "deleted"  # or renamed
CREATED = "created"
REPLACED = "replaced"
LOST = "lost"
GAINED = "gained"
ALL_CLASSES = ""
MOST_AMOUNTS = 2000  # of a step: the largest

# What these find is counted under their own names. So a wreck does not teach that rewriting is usual, and a counter
# that drifts every night does not excuse one that is overwritten.
NAMED_CAUSES = frozenset(kind.label for kind in (*PATTERNS, *DRIFT, Kind.TEXT_DAMAGED, Kind.LITERAL_ILL_FORMED))


def amounts_of(evidence: Evidence, findings: Sequence[Finding]) -> Amounts:
    """The amounts of a step. `evidence` has its statements, of which none is yet explained."""
    statements = evidence.statements
    assert statements is not None
    counts: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)  # by measure and property, and then by class
    with_cause = [finding for finding in findings if finding.kind in NAMED_CAUSES]
    for finding in with_cause:
        counts[finding.kind, finding.property or ""].update({**finding.classes, ALL_CLASSES: finding.subjects})
    explained = {change_of(row) for finding in with_cause for row in finding.affected}
    for measure, iri, classes in _edits(evidence, statements, explained):
        counts[measure, iri].update((*classes, ALL_CLASSES))

    amounts: Amounts = {}
    all_subjects = sum(evidence.groups.old.class_sizes.values())
    for (measure, iri), by_class in counts.items():
        sizes = evidence.sizes(by_class, iri or None)
        sizes[ALL_CLASSES] = (evidence.properties.before[iri] if iri else all_subjects) * evidence.share
        amounts |= {Aspect(measure, name, iri): Amount(count, round(sizes[name])) for name, count in by_class.items()}
    return dict(sorted(amounts.items(), key=lambda item: (-item[1].subjects, item[0]))[:MOST_AMOUNTS])


def _edits(
    evidence: Evidence, statements: Statements, explained: set[Change]
) -> Iterator[tuple[str, str, Iterable[str]]]:
    """The measure, the property and the subject's classes, for each edit. One within a structure is its owner's too."""
    groups = evidence.groups
    for succession in statements.successions:
        if statements.group_of.get(succession.old) not in groups.deleted:
            yield DELETED, "", succession.classes
    for group in groups.deleted - groups.blank:
        yield DELETED, "", groups.old.classes_of_group[group]
    for group in groups.created - groups.blank:
        yield CREATED, "", groups.new.classes_of_group[group]

    # How many links go with a deleted subject is up to that subject, and tells nothing of their property.
    gone = {iri_term(statements.revisions[group].owner) for group in groups.deleted - groups.blank}
    changed = defaultdict(list)
    for group, revision in enumerate(statements.revisions):
        if group not in groups.deleted and group not in groups.created:
            for iri, changes in revision.changes.items():
                for change in (change for change in changes if change not in explained and change.old not in gone):
                    changed[group, iri].append(change)
                    if revision.is_blank and change.subject in statements.group_of:
                        changed[statements.group_of[change.subject], change.property or ""].append(change)
    for (group, iri), changes in changed.items():
        loses, gains = (any(side) for side in zip(*((change.old, change.new) for change in changes), strict=True))
        yield REPLACED if loses and gains else LOST if loses else GAINED, iri, groups.old.classes_of_group[group]
