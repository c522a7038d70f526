"""The mathematics: lattices of characteristic sets, their diffs and forecasts. No server, no Spark, no I/O."""

from ..base.errors import InputError, KGLatticeError, SetupError, StoreError, UsageError
from ..base.findings import Finding
from .diff import Diff, Move, mean
from .forecasting.prediction import Forecast, forecast
from .forecasting.scoring import Score, backtest
from .lattice import CharSet, Lattice
from .profile.classes import ClassProfile, Profile, PropertyProfile

__all__ = [
    "CharSet",
    "ClassProfile",
    "Diff",
    "Finding",
    "Forecast",
    "InputError",
    "KGLatticeError",
    "Lattice",
    "Move",
    "Profile",
    "PropertyProfile",
    "Score",
    "SetupError",
    "StoreError",
    "UsageError",
    "backtest",
    "forecast",
    "mean",
]
