"""Sets of versions. In memory one is an integer with a bit for each position; as text it is spans, like 0-3,7."""

from collections.abc import Iterable, Iterator, Sequence


def parse_spans(text: str) -> Iterator[tuple[int, int]]:
    """The first and last position of each span in a text like 0-3,7."""
    for span in text.split(","):
        first, _, last = span.partition("-")
        yield int(first), int(last or first)


def parse(text: str) -> int:
    """The set that a text of spans stands for. The spans may overlap, and come in any order.

    >>> bin(parse("3,0-1"))
    '0b1011'
    """
    bits = 0
    for first, last in parse_spans(text):
        bits |= (2 << last) - (1 << first)  # the bits from first to last
    return bits


def spans(bits: int) -> Iterator[tuple[int, int]]:
    """The first and last position of each unbroken run of versions in a set."""
    while bits:
        lowest = bits & -bits
        carried = bits + lowest  # the carry clears the lowest run of ones, and sets the bit above it
        above_run = carried & -carried
        yield lowest.bit_length() - 1, above_run.bit_length() - 2
        bits &= carried


def positions(bits: int) -> Iterator[int]:
    """The positions in a set, in ascending order."""
    return (position for first, last in spans(bits) for position in range(first, last + 1))


def from_positions(members: Iterable[int]) -> int:
    """The set of these positions, which may repeat."""
    bits = 0
    for position in members:
        bits |= 1 << position
    return bits


def spell(bits: int, names: Sequence[str] | None = None, to: str = "-", comma: str = ",") -> str:
    """A set as a text of spans, made of its positions or else of the `names` at those positions.

    >>> spell(0b1011), spell(0b1011, "abcd", " to ", ", ")
    ('0-1,3', 'a to b, d')
    """
    name = str if names is None else names.__getitem__
    return comma.join(name(first) if first == last else name(first) + to + name(last) for first, last in spans(bits))


def in_words(versions: Iterable[str], names: Sequence[str], comma: str = ", ") -> str:
    """Some of the `names` as people read them, like "a to c, e"."""
    chosen = set(versions)
    bits = from_positions(position for position, name in enumerate(names) if name in chosen)
    return spell(bits, names, " to ", comma)
