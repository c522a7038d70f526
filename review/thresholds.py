"""The numbers by which edits are told from chance, and grave ones from slight. docs/findings.md gives each."""

import math

EXAMPLES = 3
CLASSES_IN_A_SENTENCE = 2
MOST_SHIFTS_APART = 10  # slight changes of kind in one property's values, for each to be a finding

NEARLY_ALL = 0.8  # of a class's members; queries on the class then rely on the property
# Where other classes already gave a property several values, fewer members than this with one value prove nothing.
MIN_SINGLE_VALUED = 10

# A few subjects that lose one term and gain another are usually two edits, unless the names say otherwise.
MIN_RENAMED = 10
MIN_RENAMED_AWAY = 3  # where the old term is no longer used, or the new one was not used before
JUMBLE_OF_GAINS = 4  # terms that a subject gained at once, among which counts alone cannot tell a new name
SIMILAR_NAMES = 0.8
MIN_PART = 0.02  # of the subjects that lost a term, for one part of a split

MIN_MOVED = 3  # subjects, for a namespace to have moved
SIMILAR_PREFIXES = 0.75  # where the local names are serial numbers, which recur by chance

# An old and a new value are one that was edited if they share so much of their words, or of their names and values.
ALIKE_TEXTS = 0.5
ALIKE_STRUCTURES = 0.5

# For a deleted subject and a created one, each of these is a share of their features that both have.
SOMEWHAT_ALIKE = 0.35  # on average, for a guess
MOSTLY = 0.5
VERY_ALIKE = 0.8
CLEAR_LEAD = 0.05  # over the next candidate
MIN_FOLLOWED_LINKS = 3
MIN_DEFINITION_WORDS = 4  # a shorter definition may be anything's

MIN_REWRITTEN = 10  # subjects, for edits to most labels or notes to be more than editing

# Where so many of a class's members have `deprecated`, and values are not known, it is taken to say "false".
ROUTINE_MARK = 0.9
MIN_ROUTINE_MARKS = 10

MIN_DEFINED_BY = 3  # subjects that one source defines, for them to be terms
VOCABULARY_SHARE = 0.1  # of all subjects, from which terms make their graph a vocabulary
OWN_SHARE = 0.1  # of the described terms, for a further namespace to be the graph's own
# A namespace is taken to be wholly in the graph if so few of its IRIs that terms link to were undefined.
UNDEFINED_SHARE = 0.05
UNDEFINED_AT_LEAST = 2
MUCH_COMMONER = 5  # times as many subjects use a name, for a similar one to be a slip for it
MIN_DAMAGED = 10  # subjects whose text was damaged in one way, which is then no accident of one edit

MIN_PATTERN = 3  # subjects whose values changed alike, for that to have a cause
MIN_OF_A_CLASS = 5  # members with a fault, for it to be in bulk in their class alone
MIN_UNNAMED = (
    10  # subjects, for values to pass as a counter or a timestamp although the property's name does not say so
)
DRIFT_CORRELATION = 0.5  # of the logarithms of old and new numbers, for them to have only moved
MIN_PEERS = 20  # members of a class that had a property, to show what is normal for it
MIN_NEWCOMERS = 5  # new members with one fault
MIN_BROKEN_NEWCOMERS = 10  # for that to be breaking
_SURPRISE = 14  # about one chance in a million, as a natural logarithm


def is_bulk(edited: int, out_of: float) -> bool:
    """Whether so many terms are more than a release edits one by one: five and a tenth, or a hundred and a fiftieth."""
    return edited >= max(5, out_of / 10) or edited >= max(100, out_of / 50)


def is_handful(edited: int, out_of: float) -> bool:
    """Whether so many terms are only a handful: under ten, and under a tenth."""
    return edited < min(10, out_of / 10)


def are_few_withdrawn(deleted: int, out_of: float) -> bool:
    """Whether so many records of one class come and go in ordinary life: a hundredth, or up to five and a tenth."""
    return deleted <= max(out_of / 100, min(5, out_of / 10))


def is_many(edited: int, out_of: float) -> bool:
    """Whether so many subjects are more than a few strays: three and a tenth, or a hundred and a hundredth."""
    return edited >= max(3, out_of / 10) or edited >= max(100, out_of / 100)


def is_most(edited: int, out_of: float) -> bool:
    """Whether so many subjects are most of them, and too many for chance: a hundred, and over half."""
    return edited >= 100 and edited > out_of / 2


def is_outbreak(cases: int, out_of: int, earlier_cases: int, earlier_out_of: int) -> bool:
    """Whether a fault is twice as common as it was, and so much commoner that Chernoff's bound rules chance out.

    >>> is_outbreak(5, 40, 0, 500), is_outbreak(5, 40, 25, 500)
    (True, False)
    """
    earlier = (earlier_cases + 1) / (earlier_out_of + 2)
    if not cases or cases / out_of < 2 * earlier:
        return False
    sound = out_of - cases
    surprise = cases * math.log(cases / out_of / earlier)
    surprise += sound * math.log(sound / out_of / (1 - earlier)) if sound else 0
    return surprise >= _SURPRISE
