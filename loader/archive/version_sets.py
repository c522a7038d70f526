"""Sets of versions. In memory one is an integer with a bit for each position; as text it is spans, like 0-3,7."""

from collections.abc import Iterable, Iterator, Sequence


def listed(text: str) -> Iterator[tuple[int, int]]:
    """The first and last position of each span."""
    for span in text.split(","):
        first, _, last = span.partition("-")
        yield int(first), int(last or first)


def parse(text: str) -> int:
    """The spans may overlap, and come in any order.

    >>> bin(parse("3,0-1"))
    '0b1011'
    """
    bits = 0
    for first, last in listed(text):
        bits |= (2 << last) - (1 << first)
    return bits


def spans(bits: int) -> Iterator[tuple[int, int]]:
    """The first and last position of each unbroken run."""
    while bits:
        lowest = bits & -bits
        carried = bits + lowest
        yield lowest.bit_length() - 1, (carried & -carried).bit_length() - 2
        bits &= carried


def positions(bits: int) -> Iterator[int]:
    return (position for first, last in spans(bits) for position in range(first, last + 1))


def spell(bits: int, names: Sequence[str] | None = None, to: str = "-", comma: str = ",") -> str:
    """With the positions, or with the names at them.

    >>> spell(0b1011), spell(0b1011, "abcd", " to ", ", ")
    ('0-1,3', 'a to b, d')
    """
    name = str if names is None else names.__getitem__
    return comma.join(name(first) if first == last else name(first) + to + name(last) for first, last in spans(bits))


def in_words(versions: Iterable[str], names: Sequence[str], comma: str = ", ") -> str:
    """Some of the `names` as people read them, like "a to c, e"."""
    own = set(versions)
    return spell(sum(1 << position for position, name in enumerate(names) if name in own), names, " to ", comma)


def moved(bits: int, places: Sequence[int]) -> int:
    """The set once the version at each position i has gone to `places[i]`."""
    return sum(1 << places[position] for position in positions(bits))
