"""The methods of `Store` that predict the next version, and keep and score predictions."""

import dataclasses
from collections.abc import Sequence
from typing import Literal

from ....algebra import Forecast, Score
from ....algebra.forecasting.classes import ClassForecast
from ....algebra.forecasting.replays import WINDOW
from ....algebra.forecasting.scoring import plan_backtest, score_models
from ....base.arguments.checks import checked_as
from ....base.display.shown import Keyed
from ....base.results.rows import Rows
from ....base.versions import SavedForecast
from ....base.wording.short_names import UNTYPED
from ...inputs.options import disk_errors
from ...results.versions import ForecastComparison, Star
from ...versions import questions
from ...versions.forecasts import classes, default, making, saved
from .shared import Day, StoreSection, consistent, parse_day, size_of


@checked_as("Store")
class Forecasts(StoreSection):
    """A section of `Store`."""

    @consistent
    def forecast(
        self,
        *,
        model: str = "auto",
        window: int | Literal["default"] | None = "default",
        steps: int = 1,
        until: Day | None = None,
    ) -> Forecast:
        """Predict the counts of a future version.

        Args:
            model: "auto", "unchanged", "linear" or "delta". docs/forecasting.md describes them.
            window: How many of the latest versions to go by, if the graph has so many. The default is 12 for "auto",
                which never takes more, and 6 for the others. None goes by all.
            steps: How many versions after the latest to predict.
            until: The date of the version to predict, as a date or like "2024-06-30". It needs the model "auto"
                and versions that have dates.

        Returns:
            A lattice of the predicted counts, whose `estimate` also gives a count's 80% range.

        >>> kg.forecast().subjects
        121
        """
        size = None if window == "default" else size_of(window)
        return making.forecast(self._catalog, model, size, steps, parse_day(until))

    @consistent
    def forecast_class(
        self, name: str | None, *, window: int = WINDOW, steps: int = 1, until: Day | None = None
    ) -> ClassForecast:
        """Predict a class's size, and the share of its members that have each property, with 80% ranges.

        Args:
            name: The class. None stands for the untyped, as it does in a profile.
            window: How many of the latest versions to go by, up to 12.
            steps: How many versions after the latest to predict.
            until: The date of the version to predict, as for `forecast`.

        >>> films = kg.forecast_class("schema:Movie")
        >>> films.now, films.members.subjects
        (106, 113)
        """
        return classes.forecast_named(self._catalog, UNTYPED if name is None else name, window, steps, parse_day(until))

    @consistent
    def backtest(
        self, *, window: int | Sequence[int] | None = None, models: Sequence[str] | None = None, last: int | None = None
    ) -> Rows[Score]:
        """Score the models on this graph's history, by predicting each version from those before it.

        Args:
            window: How many versions each prediction goes by, or several such numbers, which are all scored on the same
                versions. By default each model goes by as many as in `forecast`, from the seventh version on.
            models: The names of the models to score. It defaults to all.
            last: Predict only so many of the latest versions. It defaults to all that the longest window allows.

        >>> {score.model: round(score.transitive_mae, 1) for score in kg.backtest()}
        {'unchanged': 2.6, 'linear': 3.5, 'delta': 2.0, 'auto': 1.6}
        """
        versions = self._catalog.recent(None)
        plan = plan_backtest(len(versions), window, models, last)
        if last and last > plan.folds:
            self._graph.progress.warn(
                f"Only the last {plan.folds:,} of the {len(versions):,} versions have a whole window before them. "
                "A shorter --window would predict more."
            )
        return Rows(score_models(self._catalog.dated_history(versions), plan))

    @consistent
    def record(self, model: str = "auto", *, window: int | None = None) -> Score | None:
        """Score one model on the last twelve versions, or on fewer if those have over a million sets in all.

        Args:
            model: The model's name, as for `forecast`.
            window: How many versions each prediction goes by, if the history is long enough. None is as in `backtest`.

        Returns:
            Its score, or None if the graph has under three versions or the window is under two.
        """
        return making.record(self._catalog, model, window)

    def store_default_forecast(self) -> None:
        """Put the default forecast into Neo4j, where the query `auto_forecast` reads it until the versions change.

        A load does this itself, unless one of the last 12 versions has over 50,000 sets.
        """
        with disk_errors(self._graph.home):
            default.store(self._graph)

    def save_forecast(self, name: str, forecast: Forecast, *, replace: bool = False) -> SavedForecast:
        """Store a forecast in Neo4j, apart from the real versions, and return its record.

        Args:
            name: The name to save it under.
            forecast: What this graph's method `forecast` returned.
            replace: Whether to overwrite another forecast of that name.
        """
        with disk_errors(self._graph.home):
            return saved.save(self._graph, name, forecast, replace)

    def remove_forecast(self, name: str) -> None:
        """Delete a saved forecast.

        Args:
            name: The name that it was saved under.
        """
        with disk_errors(self._graph.home):
            saved.remove(self._graph, name)

    def saved_forecasts(self) -> Rows[SavedForecast]:
        """List the forecasts that `save_forecast` has stored."""
        return Rows(self._graph.reader.forecasts())

    @consistent
    def compare_forecast(
        self, name: str, version: str | None = None, *, limit: int | None = None
    ) -> ForecastComparison:
        """Compare a saved forecast with a real version: its errors, and the sets that it missed by most.

        Args:
            name: The name that the forecast was saved under.
            version: The real version. It defaults to the latest.
            limit: The most misses to list. None or 0 lists all.
        """
        return saved.compare(self._catalog, name, version, limit)

    @consistent
    def star(
        self,
        *properties: str,
        tolerance: float = 0.05,
        window: int | None = WINDOW,
        of_class: str | None = None,
    ) -> Star:
        """Follow and predict the matches of a star query, and estimate how long a cached answer stays usable.

        Args:
            properties: The query matches the subjects that have all of these.
            tolerance: An answer is stale once the subjects that entered or left it add up to this share of its size.
            window: How many of the latest versions the prediction goes by, up to 12. None goes by that many.
            of_class: Match only the members of this class. Every version must have a profile.

        >>> kg.star("schema:director", "schema:genre").history["2024-08-01"]
        Turnover(matches=39, entered=5, left=0)
        """
        star = questions.star(self._catalog, properties, tolerance, size_of(window), of_class)
        return dataclasses.replace(star, history=Keyed(star.history, ("version", "turnover")))
