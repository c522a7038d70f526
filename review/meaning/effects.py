"""The things that a change to a term can do."""

from enum import Enum, auto


class Effect(Enum):
    """What a change does, together with the other changes to the same property of the same term."""

    SAME = auto()  # the same meaning is written another way
    ANCESTOR_LOST = auto()
    PARENT_CHANGED = auto()  # and every ancestor that is still in use was kept
    DOMAIN_NARROWED = auto()
    DOMAIN_WIDENED = auto()
    RANGE_NARROWED = auto()
    RANGE_WIDENED = auto()
    AXIOM_ADDED = auto()
    AXIOM_LOST = auto()  # dropped, or replaced by one that does not imply it
    AXIOM_WIDENED = auto()
    DISJOINTNESS = auto()
    CONSTRAINT_TIGHTENED = auto()
    CONSTRAINT_WIDENED = auto()
    SORT_CHANGED = auto()
    REDECLARED = auto()  # its types changed, and it is the same sort of term
    LABEL = auto()
    DEFINITION = auto()
    NOTE = auto()
    MAPPING = auto()
    HEADER = auto()
    IMPORT_DROPPED = auto()
