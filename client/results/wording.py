"""Numbers as people read them, in sentences and in tables."""

from ...algebra.forecasting.prediction import Estimate


def signed(change: int) -> str:
    return f"{change:+,}" if change else ""


def share(part: float, whole: float) -> str:
    fraction = part / whole if whole else 0
    return "<0.1%" if 0 < fraction < 0.0005 else f"{fraction:.1%}"


def size(count: float) -> str:
    for unit in ("bytes", "kB", "MB", "GB"):
        if count < 999.5:
            return f"{count:.3g} {unit}"
        count /= 1000
    return f"{count:,.1f} TB"


def counted(number: float, noun: str, plural: str | None = None) -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def interval(estimate: Estimate) -> str:
    return "" if estimate.low is None else f"{estimate.low:,} to {estimate.high:,}"
