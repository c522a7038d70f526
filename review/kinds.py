"""The kinds of finding, each with its severity and the reason for that."""

from enum import Enum

from ..base.findings import BREAKING, INFO, WARNING


class Kind(Enum):
    """A kind of finding. Its `label` is what a `Finding` and JSON call it.

    `severity` is the usual one. A rule may judge a single edit otherwise. Among findings of one severity and size,
    the kinds come in this order.
    """

    NAMESPACE_MOVED = BREAKING, "Queries and links that use the old IRIs find nothing."
    CLASS_RENAMED = BREAKING, "A query for the old class misses the renamed members."
    PROPERTY_RENAMED = BREAKING, "A query for the old property misses the renamed statements."
    SUBJECTS_RENAMED = BREAKING, "Queries and links that use the old IRIs miss these subjects."
    CLASS_REMOVED = BREAKING, "A query for the class finds nothing."
    PROPERTY_REMOVED = BREAKING, "A query for the property finds nothing."
    SUBJECTS_DELETED = BREAKING, "Links to these subjects lead nowhere."
    PROPERTY_LOST = BREAKING, "A query that counts on the property misses these subjects."
    VALUE_KIND_CHANGED = BREAKING, "Filters and joins that expect the old kind of value no longer match."
    VALUES_REMOVED = WARNING, "Queries no longer get these answers."
    VALUES_REPLACED = WARNING, "Queries get other answers than before."
    NOW_MANY = WARNING, "A query that expects one value gets several rows for a subject."
    LANGUAGE_LOST = WARNING, "A filter on the language misses these subjects."
    CLASS_ADDED = INFO, "No earlier query asks for the new class."
    PROPERTY_ADDED = INFO, "No earlier query asks for the new property."
    SUBJECTS_CREATED = INFO, "Queries only get more answers."
    PROPERTY_GAINED = INFO, "Queries only find more of the subjects that they knew."
    VALUES_ADDED = INFO, "Queries only get more answers for the subjects that they knew."
    VALUES_RESPELLED = INFO, "The values mean what they meant."

    def __init__(self, severity: str, reason: str) -> None:
        self.severity = severity
        self.reason = reason
        self.label = self.name.lower()


KINDS = {kind.label: kind for kind in Kind}
RENAMES = (Kind.CLASS_RENAMED.label, Kind.PROPERTY_RENAMED.label)
# Counts tell nothing of these.
OF_VALUES_ALONE = (Kind.VALUES_REMOVED, Kind.VALUES_REPLACED, Kind.VALUES_ADDED, Kind.VALUES_RESPELLED)
