"""Prints forecasts, and how well the models have predicted."""

from collections.abc import Sequence
from dataclasses import asdict

from ....algebra import Forecast, Score
from ....algebra.forecasting.classes import ClassForecast
from ....algebra.forecasting.prediction import PredictedSet
from ....algebra.forecasting.scoring import ERRORS, SCOPES
from ....algebra.layout import SetClasses
from ....base.versions import Version
from ....base.wording.numbers import counted, percentage, signed
from ...results.named_class import NamedClass
from ...results.versions import ForecastComparison, Star
from ...sharing.sentences import describe_class_forecast, interval, record_sentence, when_forecast
from .printer import GraphPrinter, Printer
from .versions import Figures, SetStyle, note_if_no_profile, room_for_properties, set_table

# The transitive counts are left out where they would leave the properties less room than this.
_LEAST_ROOM_FOR_PROPERTIES = 40


def forecast(
    out: GraphPrinter,
    predicted: Forecast,
    until: str | None,
    record: Score | None,
    saved_as: str | None,
    limit: int | None,
    latest: Version,
    classes: SetClasses,
    style: SetStyle,
) -> None:
    """Print a forecast's totals, its model's record, and its `limit` largest sets with their `classes` in `latest`."""
    largest = predicted.estimates(limit)
    if out.as_json:
        fields = {name: getattr(predicted, name) for name in ("model", "window", "steps", "versions", "subjects")}
        fields["saved"] = saved_as
        fields["record"] = None if record is None else asdict(record)
        fields["sets"] = [_set_fields(predicted_set) for predicted_set in largest]
        out.json(fields)
        return
    saved_note = f" Saved as {saved_as}." if saved_as else ""
    out.terminal.sentence(
        f"{when_forecast(predicted.versions[-1], predicted.steps, until)}, by the model {predicted.model} over "
        f"{counted(predicted.window, 'version')}: {counted(predicted.subjects, 'subject')} "
        f"({signed(predicted.change) or 'no change'}) in {counted(len(predicted), 'set')}.{saved_note}"
    )
    out.terminal.sentence(record_sentence(record) + "\n")
    exact: list[Figures] = [
        ("Now", [predicted_set.now for predicted_set in largest]),
        ("Forecast", [predicted_set.exact.subjects for predicted_set in largest]),
        ("80% range", [interval(predicted_set.exact) for predicted_set in largest]),
    ]
    transitive: list[Figures] = [
        ("At least", [predicted_set.at_least.subjects for predicted_set in largest]),
        ("80% range", [interval(predicted_set.at_least) for predicted_set in largest]),
    ]
    has_room = style.full or room_for_properties(out, exact + transitive) >= _LEAST_ROOM_FOR_PROPERTIES
    set_table(out, largest, len(predicted), exact + transitive if has_room else exact, classes, style)
    if not has_room:
        out.terminal.sentence("The counts with at least each set's properties need a wider terminal, or --full.", "dim")
    note_if_no_profile(out, latest)


def _set_fields(predicted_set: PredictedSet) -> dict[str, object]:
    """The exact estimate's fields stand beside the set's own, and the transitive estimate is nested."""
    fields = predicted_set._asdict()
    del fields["exact"]
    fields["at_least"] = predicted_set.at_least._asdict()
    return fields | predicted_set.exact._asdict()


def class_forecast(
    out: GraphPrinter, predicted: ClassForecast, named: NamedClass, until: str | None, limit: int | None
) -> None:
    """Print what a class is expected to look like, and the coverage of its `limit` commonest properties."""
    listed = predicted.properties[: limit or None]
    if out.as_json:
        coverage = [used._asdict() for used in listed]
        out.json(vars(predicted) | {"members": predicted.members._asdict(), "properties": coverage})
        return
    when = when_forecast(predicted.versions[-1], predicted.steps, until)
    out.terminal.sentence(" ".join(describe_class_forecast(predicted, named, when, out.names.readable)))
    if not predicted.members.subjects:
        return  # no members have no coverage
    out.terminal.line()
    rows = (
        [
            out.names.readable(used.property),
            percentage(used.now),
            percentage(used.share),
            "" if used.low is None or used.high is None else f"{percentage(used.low)} to {percentage(used.high)}",
        ]
        for used in listed
    )
    out.terminal.table(["Property", "Now>", "Forecast>", "80% range>"], rows)
    out.note_if_cut(len(listed), len(predicted.properties), "row")


def scores(out: Printer, model_scores: Sequence[Score]) -> None:
    """Print each model's errors in a backtest, and how often its ranges held the real counts."""
    if out.as_json:
        out.json([asdict(score) for score in model_scores])
        return
    versions = counted(model_scores[0].folds, "version")
    out.terminal.sentence(
        f"Errors in subjects a set (and relative to unchanged), over {versions}, "
        "each predicted from those in its window.\n"
    )
    titles = ["Model", "Window>", "RMSE>", "MAE>", "Transitive RMSE>", "Transitive MAE>"]
    out.terminal.table(titles, map(_error_row, model_scores))
    with_ranges = [score for score in model_scores if score.window > 1]  # a forecast from one version has no range
    if with_ranges:
        out.terminal.sentence(
            "\nCoverage of the 80% ranges (and their interval score: the width plus ten times any miss).\n"
        )
        titles = ["Model", "Window>", "Exact>", "Changed lately>", "Transitive>", "Changed lately>"]
        out.terminal.table(titles, map(_coverage_row, with_ranges))


def _error_row(score: Score) -> list[str]:
    row = [score.model, str(score.window)]
    for measure in ERRORS:
        error = _four_digits(getattr(score, measure))
        ratio = score.relative[measure]
        row.append(error if ratio is None else f"{error} ({ratio:.2f})")
    return row


def _four_digits(number: float) -> str:
    return f"{number:,.0f}" if number >= 1000 else f"{number:.{4 - len(str(int(number)).lstrip('0'))}f}"


def _coverage_row(score: Score) -> list[str]:
    row = [score.model, str(score.window)]
    for scope in SCOPES:
        coverage = score.coverage[scope]
        row.append("" if coverage is None else f"{coverage:.0%} ({score.interval_score[scope]:,.1f})")
    return row


def comparison(out: GraphPrinter, result: ForecastComparison) -> None:
    """Print how far a saved forecast is from a real version, and its largest misses."""
    if out.as_json:
        out.json(vars(result) | {"misses": [miss._asdict() for miss in result.misses]})
        return
    out.terminal.sentence(
        f"The forecast {result.forecast} has {counted(result.predicted, 'subject')}, and version {result.version} has "
        f"{result.actual:,}. By set, the RMSE is {result.rmse:,.2f} and the MAE {result.mae:,.2f}."
    )
    if result.misses:
        out.terminal.line()
        rows = (
            [miss.predicted, miss.actual, signed(miss.predicted - miss.actual), out.property_list(miss.properties)]
            for miss in result.misses
        )
        out.terminal.table(["Forecast>", "Actual>", "Miss>", "Properties"], rows)
        out.note_if_cut(len(result.misses), result.wrong_sets, "set")


def star(out: Printer, result: Star, of_class: NamedClass | None) -> None:
    """Print a star query's matches in each version, their forecast, and how long a cached answer stays good."""
    if out.as_json:
        history = [{"version": name} | step._asdict() for name, step in result.history.items()]
        narrowed = {} if of_class is None else {"class": of_class.iri}
        out.json(vars(result) | {"history": history, "forecast": result.forecast._asdict()} | narrowed)
        return
    if of_class is not None:
        members = "untyped subjects" if of_class.iri is None else f"members of {of_class.readable}"
        out.terminal.sentence(
            f"Only the {members} match. Becoming one counts as entering, and ceasing to as leaving.\n"
        )
    rows = ([name, step.matches, signed(step.entered), signed(-step.left)] for name, step in result.history.items())
    out.terminal.table(["Version", "Matches>", "Entered>", "Left>"], rows)
    matches = counted(result.forecast.subjects, "match", "matches")
    if result.forecast.low is not None:
        matches += f" (80% range {interval(result.forecast)})"
    out.terminal.sentence(f"\nThe next version is forecast to have {matches}.")
    if result.stale_after_versions is None:
        out.terminal.sentence("No subject has ever entered or left the answer.")
        return
    lifetime = counted(round(result.stale_after_versions), "version")
    if result.stale_after_days is not None:
        lifetime += f", or {counted(round(result.stale_after_days), 'day')}"
    out.terminal.sentence(f"A cached answer is typically off by {100 * result.tolerance:g}% after {lifetime}.")
