"""The table of docs/forecasting.md: each version from the 13th on, predicted with the default settings."""

import sys
from collections.abc import Iterator
from statistics import geometric_mean

from kglattice.algebra import Score, backtest
from kglattice.client import connect, db

from ..inputs import SHARED, Inputs
from ..measuring import print_row
from .growing import NAMES, read_history

_KNOWN_VERSIONS = 12
_VOCABULARIES = ("schemaorg", "qudt", "gsq")


def run(inputs: Inputs) -> None:
    """Print a row for each history, and the geometric means of the growing ones."""
    if not (SHARED / "data").exists():
        sys.exit("The histories are in ../shared/data, which is not there.")
    ratios = [_print_scores(name, scores) for name, scores in _growing()]
    print_row("Geometric mean", "", *(f"{geometric_mean(column):.3f}" for column in zip(*ratios, strict=True)))
    for name, scores in _vocabularies(inputs):
        _print_scores(name, scores)


def _growing() -> Iterator[tuple[str, list[Score]]]:
    for name in NAMES:
        lattices, diffs, dates = read_history(SHARED / "data" / "growing" / f"{name}.json.xz")
        yield name, backtest(lattices, diffs, dates=dates, last=len(lattices) - _KNOWN_VERSIONS)


def _vocabularies(inputs: Inputs) -> Iterator[tuple[str, list[Score]]]:
    home = inputs.work / "forecasts-home"
    try:
        for name in _VOCABULARIES:
            with connect(name, home=home) as kg:
                loaded = kg.load(SHARED / "data" / "histories" / name / "*.xz")
                yield name, kg.backtest(last=len(loaded) - _KNOWN_VERSIONS)
    finally:
        db.stop(home=home)


def _print_scores(name: str, scores: list[Score]) -> list[float]:
    """Print a history's row. Returns its relative errors: the four of auto, then one each of delta and linear."""
    by_model = {score.model: score for score in scores}
    auto = by_model["auto"]
    ratios = [*auto.relative.values(), *(by_model[model].relative["transitive_mae"] for model in ("delta", "linear"))]
    ranges = [
        f"{auto.coverage[scope]:.0%} ({auto.interval_score[scope]:,.1f})"
        for scope in ("exact_changed", "transitive_changed")
    ]
    print_row(name, auto.folds, *(f"{ratio:.3f}" for ratio in ratios), *ranges)
    return ratios
