"""Makes and scores forecasts of a stored graph."""

from datetime import date

from ....algebra import Forecast, Score, UsageError
from ....algebra.forecasting.models import MODELS, check_request
from ....algebra.forecasting.prediction import forecast_from
from ....algebra.forecasting.replays import WINDOW
from ....algebra.forecasting.scoring import plan_backtest, score_models
from ..catalog import Catalog, dates_of

# A model's record is taken over so many of the latest versions, or over as many as have so many sets in all.
_RECORD_VERSIONS = 12
_RECORD_SETS = 1_000_000


def forecast(
    catalog: Catalog,
    model: str = "auto",
    window: int | None = None,
    steps: int = 1,
    until: date | None = None,
    of_class: str | None = None,
) -> Forecast:
    """Predict the version `steps` after the latest, from up to `window` versions. None is the model's own window.

    With `of_class`, only the members of that class are predicted.
    """
    check_request(model, steps)
    versions = catalog.recent(MODELS[model].window if window is None else window)
    if MODELS[model].predict is None:
        versions = versions[-WINDOW:]  # auto would not look at the others
    if len(versions) < 2 and MODELS[model].needs_two_versions:
        raise UsageError(f"The model {model} needs at least two versions. Load another, or widen --window.")
    predicted = forecast_from(catalog.dated_history(versions, of_class), model, steps, dates_of(versions)[-1], until)
    predicted.versions = tuple(version.name for version in versions)
    return predicted


def record(catalog: Catalog, model: str, window: int | None) -> Score | None:
    """How one model has done lately, or None if the graph has under three versions to go by."""
    check_request(model, steps=1)
    versions = catalog.versions()
    if window is not None and MODELS[model].predict is None and window >= min(WINDOW, len(versions)):
        window = None  # the forecast is the default one, and so is its record
    if window is not None:
        window = min(window, len(versions) - 1)
    if len(versions) < 3 or (window is not None and window < 2):
        return None
    affordable = _RECORD_SETS // max(versions[-1].sets, 1)
    plan = plan_backtest(len(versions), window, [model], last=min(max(affordable, 1), _RECORD_VERSIONS))
    ((longest_window, _),) = plan.entries
    return score_models(catalog.dated_history(versions[-(plan.folds + longest_window) :]), plan)[0]
