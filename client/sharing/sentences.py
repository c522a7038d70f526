"""What a class looks like and will look like, and a model's record, in plain sentences."""

from collections.abc import Callable, Sequence

from ...algebra import ClassProfile, PropertyProfile, Score
from ...algebra.forecasting.classes import ClassForecast
from ...algebra.forecasting.prediction import Estimate
from ...base.wording.numbers import counted, percentage, signed
from ...base.wording.short_names import Names
from ..results.named_class import NamedClass

_PROPERTIES_IN_A_SENTENCE = 5
# A model whose error is at least this share of that of predicting no change is said to be no better.
_NO_BETTER = 0.98


def interval(estimate: Estimate) -> str:
    """An estimate's range, such as "10 to 14". It is an empty string if there is none."""
    return "" if estimate.low is None else f"{estimate.low:,} to {estimate.high:,}"


def describe_class(described: ClassProfile, name_of: Callable[[str], str]) -> list[str]:
    """What all members have, and what most have. `name_of` spells a property."""
    universal = [name_of(used.property) for used in described.properties if used.subjects == described.subjects]
    gaps = [
        f"{name_of(used.property)} ({counted(described.subjects - used.subjects, 'lacks', 'lack')} it)"
        for used in usual_gaps(described)
    ]
    sentences = []
    if universal:
        sentences.append(f"{'It has' if described.subjects == 1 else 'All have'} {_enumeration(universal)}.")
    if gaps:
        sentences.append(f"Most have {_enumeration(gaps)}.")
    return sentences or ["There is no property that most of them have."]


def describe_class_forecast(
    predicted: ClassForecast, named: NamedClass, when: str, name_of: Callable[[str], str]
) -> list[str]:
    """How many members a class is expected to have, and whose coverage is expected to rise and to fall."""
    members = predicted.members
    if members.low is None:
        return [f"There are {named.members(predicted.now)}. One version cannot show how they change."]
    change = signed(members.subjects - predicted.now) or "no change"
    sentences = [
        f"{when}, expect {named.members(members.subjects)} ({change}), with an 80% range of {interval(members)}."
    ]
    if not members.subjects:
        return sentences
    changing = [used for used in predicted.properties if percentage(used.share) != percentage(used.now)]
    changing.sort(key=lambda used: -abs(used.share - used.now))
    for verb, rises in (("rise", True), ("fall", False)):
        listed = [
            f"{name_of(used.property)} (to {percentage(used.share)})"
            for used in changing
            if (used.share > used.now) == rises
        ]
        if listed:
            sentences.append(f"Coverage should {verb} for {_enumeration(listed)}.")
    return sentences if changing else [*sentences, "No property's coverage is expected to change."]


def when_forecast(latest: str, steps: int, until: str | None) -> str:
    """The words with which a forecast opens."""
    return f"{counted(steps, 'version')} after {latest}" + (f", on {until}" if until else "")


def is_usual(used: PropertyProfile, described: ClassProfile) -> bool:
    """Whether most members have the property."""
    return 2 * used.subjects > described.subjects


def usual_gaps(described: ClassProfile) -> list[PropertyProfile]:
    """The properties that most members have, and some lack."""
    return [used for used in described.properties if is_usual(used, described) and used.subjects < described.subjects]


def kind_name(kind: str, names: Names) -> str:
    """A kind of value, with a datatype by its short name."""
    return kind if kind in ("iri", "blank", "triple") else names.short(kind)


def _enumeration(items: Sequence[str]) -> str:
    """Such as "a, b and c". A long one ends in how many more there are."""
    if len(items) > _PROPERTIES_IN_A_SENTENCE + 1:
        items = [*items[:_PROPERTIES_IN_A_SENTENCE], f"{len(items) - _PROPERTIES_IN_A_SENTENCE:,} more"]
    return items[0] if len(items) == 1 else f"{', '.join(items[:-1])} and {items[-1]}"


def record_sentence(record: Score | None) -> str:
    """How a model has done, against predicting no change."""
    if record is None:
        return "There are too few versions, in the graph or the window, to tell how good the model is."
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
