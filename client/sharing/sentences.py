"""A diff, and a model's record, in plain sentences."""

from collections.abc import Iterable

from ...algebra import Move, Score
from ...algebra.base.property_names import Names
from ..results.versions import Changes
from ..results.wording import counted, share


def _listed(names: Names, iris: Iterable[str], most: int = 3) -> str:
    words = sorted(map(names.readable, iris))
    words = words if len(words) <= most + 1 else [*words[:most], f"{len(words) - most} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def describe(move: Move, names: Names) -> str:
    if not (move.old and move.new):
        return f"{'created' if move.new else 'deleted'} with {_listed(names, move.old or move.new)}"
    parts = [f"{verb} {_listed(names, iris)}" for verb, iris in (("gained", move.adds), ("lost", move.drops)) if iris]
    return ", and ".join(parts)


def sentences(changes: Changes, names: Names) -> list[str]:
    """`changes` must list every property."""
    before, after = (changes.stayed + changes.moved + other for other in (changes.deleted, changes.created))
    if not changes.moves:
        return [f"Nothing changed: all {counted(after, 'subject')} have the same properties as before."]
    size = f"stayed at {after:,}" if before == after else f"went from {before:,} to {after:,}"
    found = [f"The number of subjects {size}: {changes.created:,} created, {changes.deleted:,} deleted."]
    if changes.moved:
        kept = share(changes.moved, changes.stayed + changes.moved)
        found.append(f"Of those in both versions, {changes.moved:,} ({kept}) gained or lost a property.")
    for old, new, subjects in changes.renamed:
        found.append(
            f"{counted(subjects, 'subject')} vanished under {old} and appeared under {new}: probably a renaming."
        )
    if lost := max((one for one in changes.properties if one.lost), key=lambda one: one.lost, default=None):
        found.append(
            f"The property most often lost is {names.readable(lost.property)}: by {lost.lost:,} of the "
            f"{lost.before:,} subjects that had it ({share(lost.lost, lost.before)})."
        )
    if gained := max((one for one in changes.properties if one.gained), key=lambda one: one.gained, default=None):
        found.append(
            f"The property most often gained is {names.readable(gained.property)}: "
            f"by {counted(gained.gained, 'subject')}."
        )
    for lead, iris in (
        ("Newly used", [one.property for one in changes.properties if not one.before]),
        ("No longer used", [one.property for one in changes.properties if not one.after]),
    ):
        if iris:
            found.append(f"{lead}: {_listed(names, iris, 5)}.")
    return found


def record_sentence(record: Score | None) -> str:
    """How a model has done, against predicting no change."""
    if record is None:
        return "This graph has too few versions to tell how good the model is."
    lead = f"On this graph's last {counted(record.folds, 'version')}"
    exact, at_least = record.relative["mae"], record.relative["transitive_mae"]
    if exact is None or at_least is None:
        return f"{lead} no count changed, so no model can beat predicting no change."
    if record.model == "unchanged":
        return f"{lead}, it was off by {record.mae:,.2f} subjects a set, and {record.transitive_mae:,.2f} transitively."
    verdict = " It does no better than that here." if min(exact, at_least) >= 0.98 else ""
    return (
        f"{lead}, its mean error was {exact:.2f} times that of predicting no change, "
        f"and {at_least:.2f} times for transitive counts.{verdict}"
    )
