"""The diff of the characteristic sets of two graphs in memory."""

from collections import Counter
from collections.abc import Sequence

from ...algebra import Diff
from ...loader.statements import Graph, is_blank
from ..vocabulary.declarations import classes_of

Sets = dict[str, frozenset[str]]  # the properties of each subject
_ABSENT: frozenset[str] = frozenset()


def sets_of(graph: Graph, class_name: str | None, class_properties: Sequence[str]) -> Sets:
    """The set of each subject, or of each member of a class."""
    return {
        subject: frozenset(description)
        for subject, description in graph.items()
        if class_name is None or class_name in classes_of(description, class_properties)
    }


def blank_sets(sets: Sets) -> Counter[frozenset[str]]:
    """The number of blank nodes that have each set."""
    return Counter(properties for subject, properties in sets.items() if is_blank(subject))


def diff_of(old: Sets, new: Sets) -> Diff:
    """`new - old`. Subjects with an IRI are matched by it, and blank nodes only by their number in each set."""
    named = (subject for subject in old.keys() | new.keys() if not is_blank(subject))
    moves = Counter((old.get(subject, _ABSENT), new.get(subject, _ABSENT)) for subject in named)
    before = blank_sets(old)
    after = blank_sets(new)
    moves.update({(properties, properties): count for properties, count in (before & after).items()})
    moves.update({(properties, _ABSENT): count for properties, count in (before - after).items()})
    moves.update({(_ABSENT, properties): count for properties, count in (after - before).items()})
    return Diff.from_moves((source, target, count) for (source, target), count in moves.items())
