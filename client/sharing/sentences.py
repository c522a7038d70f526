"""A diff, and a model's record, in plain sentences."""

from collections.abc import Iterable, Iterator

from ...algebra import Move, Score
from ...algebra.base.property_names import Names
from ..results.changes import Changes
from ..results.wording import counted, share

# A model whose error is at least this share of that of predicting no change is said to be no better.
_NO_BETTER = 0.98


def _in_words(iris: Iterable[str], names: Names, max_named: int = 3) -> str:
    """One or more properties as "a, b and c", or as "a, b, c and 4 more". It never says "1 more"."""
    words = sorted(map(names.readable, iris))
    if len(words) > max_named + 1:
        words = [*words[:max_named], f"{len(words) - max_named} more"]
    if len(words) == 1:
        return words[0]
    return f"{', '.join(words[:-1])} and {words[-1]}"


def describe_move(move: Move, names: Names) -> str:
    """What a move did to its subjects, as in "gained a and b, and lost c"."""
    if not move.new:
        return f"deleted with {_in_words(move.old, names)}"
    if not move.old:
        return f"created with {_in_words(move.new, names)}"
    clauses = []
    if move.adds:
        clauses.append(f"gained {_in_words(move.adds, names)}")
    if move.drops:
        clauses.append(f"lost {_in_words(move.drops, names)}")
    return ", and ".join(clauses)


def describe_changes(changes: Changes, names: Names) -> list[str]:
    """The main facts of a diff, a sentence for each. `changes` must list every property."""
    if not changes.moves:
        after = changes.stayed + changes.moved + changes.created
        return [f"Nothing changed: all {counted(after, 'subject')} have the same properties as before."]
    return [*_about_subjects(changes), *_about_properties(changes, names)]


def _about_subjects(changes: Changes) -> Iterator[str]:
    in_both = changes.stayed + changes.moved
    before = in_both + changes.deleted
    after = in_both + changes.created
    trend = f"stayed at {after:,}" if before == after else f"went from {before:,} to {after:,}"
    yield f"The number of subjects {trend}: {changes.created:,} created, {changes.deleted:,} deleted."
    if changes.moved:
        moved_share = share(changes.moved, in_both)
        yield f"Of those in both versions, {changes.moved:,} ({moved_share}) gained or lost a property."
    for old, new, subjects in changes.renamed:
        yield f"{counted(subjects, 'subject')} vanished under {old} and appeared under {new}: probably a renaming."


def _about_properties(changes: Changes, names: Names) -> Iterator[str]:
    most_lost = max(changes.properties, key=lambda change: change.lost, default=None)
    if most_lost is not None and most_lost.lost:
        yield (
            f"The property most often lost is {names.readable(most_lost.property)}: by {most_lost.lost:,} of the "
            f"{most_lost.before:,} subjects that had it ({share(most_lost.lost, most_lost.before)})."
        )
    most_gained = max(changes.properties, key=lambda change: change.gained, default=None)
    if most_gained is not None and most_gained.gained:
        yield (
            f"The property most often gained is {names.readable(most_gained.property)}: "
            f"by {counted(most_gained.gained, 'subject')}."
        )
    newly_used = [change.property for change in changes.properties if not change.before]
    if newly_used:
        yield f"Newly used: {_in_words(newly_used, names, max_named=5)}."
    no_longer_used = [change.property for change in changes.properties if not change.after]
    if no_longer_used:
        yield f"No longer used: {_in_words(no_longer_used, names, max_named=5)}."


def record_sentence(record: Score | None) -> str:
    """How a model has done, against predicting no change."""
    if record is None:
        return "This graph has too few versions to tell how good the model is."
    lead = f"On this graph's last {counted(record.folds, 'version')}"
    exact_ratio = record.relative["mae"]
    transitive_ratio = record.relative["transitive_mae"]
    if exact_ratio is None or transitive_ratio is None:
        return f"{lead} no count changed, so no model can beat predicting no change."
    if record.model == "unchanged":
        return f"{lead}, it was off by {record.mae:,.2f} subjects a set, and {record.transitive_mae:,.2f} transitively."
    verdict = " It does no better than that here." if min(exact_ratio, transitive_ratio) >= _NO_BETTER else ""
    return (
        f"{lead}, its mean error was {exact_ratio:.2f} times that of predicting no change, "
        f"and {transitive_ratio:.2f} times for transitive counts.{verdict}"
    )
