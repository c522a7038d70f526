"""Prints forecasts and their records."""

from collections.abc import Sequence
from dataclasses import asdict

from ....algebra import Forecast, Score
from ....algebra.forecasting.scoring import ERRORS, SCOPES
from ...results.versions import ForecastComparison, Star
from ...results.wording import counted, interval, signed
from ...sharing.sentences import record_sentence
from .versions import Output


def forecast(out: Output, predicted: Forecast, record: Score | None, saved: str | None, limit: int | None) -> None:
    sets = predicted.estimates(limit)
    facts = {name: getattr(predicted, name) for name in ("model", "window", "steps", "versions", "subjects")}
    listed = [one._asdict() | one.exact._asdict() | {"at_least": one.at_least._asdict()} for one in sets]
    listed = [{key: value for key, value in one.items() if key != "exact"} for one in listed]
    if out.printed(facts | {"saved": saved, "record": record and asdict(record), "sets": listed}):
        return
    out.terminal.line(
        f"{counted(predicted.steps, 'version')} after {predicted.versions[-1]}, by the model {predicted.model} over "
        f"{counted(predicted.window, 'version')}: {counted(predicted.subjects, 'subject')} "
        f"({signed(predicted.change) or 'no change'}) in {counted(len(predicted), 'set')}."
        + (f" Saved as {saved}." if saved else "")
    )
    out.terminal.line(record_sentence(record) + "\n")
    out.terminal.table(
        ["Now>", "Forecast>", "80% range>", "At least>", "80% range>", "Properties"],
        (
            [now, exact.subjects, interval(exact), at_least.subjects, interval(at_least), out.listed(properties)]
            for _, properties, now, exact, at_least in sets
        ),
    )
    out.more(len(sets), len(predicted), "set")


def scores(out: Output, every: Sequence[Score]) -> None:
    if out.printed(list(map(asdict, every))):
        return

    def error(score: Score, name: str) -> str:
        ratio = score.relative[name]
        return f"{getattr(score, name):,.4f}" + ("" if ratio is None else f" ({ratio:.2f})")

    def covered(score: Score, scope: str) -> str:
        return "" if score.coverage[scope] is None else f"{score.coverage[scope]:.0%} ({score.width[scope]:,.1f})"

    out.terminal.line(
        f"Errors in subjects a set (and relative to unchanged), over {counted(every[0].folds, 'version')}, "
        f"each predicted from the {every[0].window} before it.\n"
    )
    columns = ["Model", "RMSE>", "MAE>", "Transitive RMSE>", "Transitive MAE>"]
    out.terminal.table(columns, ([score.model, *(error(score, name) for name in ERRORS)] for score in every))
    if every[0].window > 1:
        out.terminal.line("\nCoverage of the 80% ranges (and their mean width).\n")
        columns = ["Model", "Exact>", "Changed lately>", "Transitive>", "Changed lately>"]
        out.terminal.table(columns, ([score.model, *(covered(score, scope) for scope in SCOPES)] for score in every))


def comparison(out: Output, found: ForecastComparison) -> None:
    if out.printed(vars(found) | {"misses": [miss._asdict() for miss in found.misses]}):
        return
    out.terminal.line(
        f"The forecast {found.forecast} has {counted(found.predicted, 'subject')}, and version {found.version} has "
        f"{found.actual:,}. By set, the RMSE is {found.rmse:,.2f} and the MAE {found.mae:,.2f}."
    )
    if found.misses:
        out.terminal.line()
        out.terminal.table(
            ["Forecast>", "Actual>", "Miss>", "Properties"],
            ([m.predicted, m.actual, signed(m.predicted - m.actual), out.listed(m.properties)] for m in found.misses),
        )
        out.more(len(found.misses), found.wrong_sets, "set")


def star(out: Output, found: Star) -> None:
    history = [{"version": name} | step._asdict() for name, step in found.history.items()]
    if out.printed(vars(found) | {"history": history, "forecast": found.forecast._asdict()}):
        return
    rows = ([name, step.matches, signed(step.entered), signed(-step.left)] for name, step in found.history.items())
    out.terminal.table(["Version", "Matches>", "Entered>", "Left>"], rows)
    within = f" (80% range {interval(found.forecast)})" if found.forecast.low is not None else ""
    out.terminal.line(
        f"\nThe next version is forecast to have {counted(found.forecast.subjects, 'match', 'matches')}{within}."
    )
    if found.stale_after_versions is None:
        out.terminal.line("No subject has ever entered or left the answer.")
    else:
        days = "" if found.stale_after_days is None else f", or {counted(round(found.stale_after_days), 'day')}"
        wait = counted(round(found.stale_after_versions), "version")
        out.terminal.line(f"A cached answer is typically off by {100 * found.tolerance:g}% after {wait}{days}.")
