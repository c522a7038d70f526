"""What becomes of the latest period of a history, when --every finds a later commit in it."""

from collections.abc import Mapping, Sequence
from datetime import date

from ...base.versions import Version
from ...loader.options import PERIODS
from ...loader.sources.git.repository import day_and_paths
from ...loader.sources.paths import date_in


def outdated_version(stored: Sequence[Version], named: Mapping[str, Sequence[str]], every: str | None) -> str | None:
    """The latest version, if it stood for a period for which the same paths now come from another commit."""
    origin = day_and_paths(stored[-1].source) if stored and every else None
    if origin is None or origin[0] != stored[-1].name:
        return None
    name = stored[-1].name
    if len(in_period_of(name, [version.name for version in stored], every)) > 1:
        return None  # they were chosen by a shorter period
    for successor in in_period_of(name, list(named), every):
        (source,) = named[successor]
        if source != stored[-1].source and successor >= name and day_and_paths(source) == (successor, origin[1]):
            return name
    return None


def in_period_of(name: str, others: Sequence[str], every: str | None) -> list[str]:
    """Those of the `others` that are dates in the same period as this name."""
    day = _as_date(name)
    if day is None or every is None:
        return []
    days = filter(None, map(_as_date, others))
    return [other.isoformat() for other in days if PERIODS[every](other) == PERIODS[every](day)]


def _as_date(name: str) -> date | None:
    day = date_in(name)
    return day if day is not None and day.isoformat() == name else None
