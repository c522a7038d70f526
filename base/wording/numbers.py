"""Numbers as people read them, in sentences and in tables."""


def counted(number: float, noun: str, plural: str | None = None) -> str:
    """A number with its noun, such as "1 set" or "2 sets". Give `plural` where adding an s is wrong."""
    if number != 1:
        noun = plural or f"{noun}s"
    return f"{number:,} {noun}"


def signed(change: int) -> str:
    """A change with its sign, such as "+1,200". No change gives an empty string."""
    return f"{change:+,}" if change else ""


def figure(number: float) -> str:
    """Any number in a few digits.

    >>> [figure(number) for number in (1234567, 0.25, 1 / 3, 2.5e-9, 1e20)]
    ['1,234,567', '0.25', '0.333333', '2.5e-09', '1e+20']
    """
    return f"{number:,.0f}" if 1e5 <= abs(number) < 1e15 else f"{number:,.6g}"


def share(part: float, whole: float) -> str:
    """A percentage with one decimal. A part that would round to nothing gives "<0.1%"."""
    fraction = part / whole if whole else 0
    return "<0.1%" if 0 < fraction < 0.0005 else f"{fraction:.1%}"


def share_of_all(part: int, total: int) -> str:
    """`share`, which never rounds up to all of them."""
    return percentage(part / total if total else 0)


def percentage(fraction: float) -> str:
    """`share`, of a fraction. It never rounds up to all."""
    text = share(fraction, 1)
    return ">99.9%" if text == "100.0%" and fraction < 1 else text


def size(count: float) -> str:
    """A number of bytes in decimal units, such as "1.25 MB"."""
    for unit in ("bytes", "kB", "MB", "GB"):
        if count < 999.5:  # anything more has four digits once rounded
            return f"{count:.3g} {unit}"
        count /= 1000
    return f"{count:,.1f} TB"
