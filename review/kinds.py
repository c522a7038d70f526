"""The kinds of finding, each with its severity, the version that it calls for, and the reason."""

from enum import Enum

from ..base.findings import BREAKING, INFO, WARNING

MAJOR = "major"
MINOR = "minor"
PATCH = "patch"
BUMPS = (MAJOR, MINOR, PATCH)
HINT_AT_RECORDS = " If a few records may go, pass --records."


class Kind(Enum):
    """A kind of finding. Its `label` is what a `Finding` and JSON call it.

    `severity` is the usual one. A rule may judge a single edit otherwise. A breaking finding calls for a major version,
    and any other for its kind's `bump`. Among findings of one severity and size, the kinds come in this order.
    """

    NAMESPACE_MOVED = BREAKING, MAJOR, "Queries and links that use the old IRIs find nothing."
    CLASS_RENAMED = BREAKING, MINOR, "A query for the old class misses the renamed members."
    PROPERTY_RENAMED = BREAKING, MINOR, "A query for the old property misses the renamed statements."
    SUBJECTS_RENAMED = BREAKING, MAJOR, "Queries and links that use the old IRIs miss these subjects."
    CLASS_REMOVED = BREAKING, MINOR, "A query for the class finds nothing."
    PROPERTY_REMOVED = BREAKING, MINOR, "A query for the property finds nothing."
    SUBJECTS_DELETED = BREAKING, MAJOR, "Links to these subjects lead nowhere."
    TERM_REASSIGNED = BREAKING, MAJOR, "Data that uses these IRIs now says something else."
    HIERARCHY_CYCLE = BREAKING, MINOR, "The terms collapse into one, and a walk up the hierarchy never ends."
    LINK_BROKEN = BREAKING, MINOR, "Whoever follows these links finds nothing."
    DOMAIN_NARROWED = BREAKING, MINOR, "Subjects that rightly had the property may no longer do so."
    RANGE_NARROWED = BREAKING, MINOR, "Values that were right for the property may no longer be."
    CONSTRAINT_TIGHTENED = BREAKING, MINOR, "Data that conformed to the shapes may no longer do so."
    PROPERTY_LOST = BREAKING, MINOR, "A query that counts on the property misses these subjects."
    VALUES_LOST = BREAKING, MINOR, "Queries get only a part of their answers."
    VALUE_KIND_CHANGED = BREAKING, MINOR, "Filters and joins that expect the old kind of value no longer match."
    TEXT_DAMAGED = BREAKING, PATCH, "People cannot read these texts, and searches miss them."
    LITERAL_ILL_FORMED = BREAKING, PATCH, "Comparisons and filters fail on these values."
    VALUES_SWAPPED = BREAKING, PATCH, "Each of the two properties says what the other should."
    VALUES_SHUFFLED = BREAKING, PATCH, "Each subject has what belongs to another."
    VALUES_COLLAPSED = BREAKING, PATCH, "The values no longer tell one subject from another."
    VALUES_NOT_UNIQUE = BREAKING, PATCH, "A look-up or a join by these values finds several subjects."
    NUMBERS_SCALED = BREAKING, PATCH, "Sums, comparisons and filters are off by that much."
    NUMBERS_SHIFTED = BREAKING, PATCH, "Real figures seldom all change alike."
    DATES_MOVED = BREAKING, PATCH, "Sorting and filtering by date give wrong answers."
    LINKS_DANGLING = BREAKING, MINOR, "A join along these links loses its rows."
    RECORDS_DOUBLED = BREAKING, MINOR, "Counts and sums take these twice."
    NEW_SUBJECTS_DAMAGED = BREAKING, MINOR, "Queries that work for the other members miss or misread the new ones."
    GRAPH_REMOVED = BREAKING, MAJOR, "A query that names the graph finds nothing."
    VALUES_ALTERED = BREAKING, PATCH, "Look-ups of the old values fail, and what was dropped from them is lost."
    VALUES_REWRITTEN = BREAKING, PATCH, "Queries get other answers for many subjects at once."
    ANCESTOR_LOST = WARNING, MINOR, "A query for all that is under the ancestor misses these terms."
    RESTRICTION_CHANGED = WARNING, MINOR, "A reasoner draws other conclusions, and may find data inconsistent."
    DISJOINTNESS_CHANGED = WARNING, MINOR, "A reasoner finds other data inconsistent than before."
    TERM_KIND_CHANGED = WARNING, MINOR, "Tools treat these terms otherwise, and OWL DL forbids most mixtures."
    IMPORT_DROPPED = WARNING, MINOR, "Those who import this vocabulary no longer get the other."
    DEPRECATED_TERM_USED = WARNING, MINOR, "Users of the live terms cannot get away from the deprecated ones."
    LABELS_CONFLICT = WARNING, MINOR, "SKOS allows one preferred label in each language, and tools show any."
    NAME_SUSPECT = WARNING, MINOR, "A query for the name that was meant misses these statements."
    VALUES_REMOVED = WARNING, PATCH, "Queries no longer get these answers."
    VALUES_REPLACED = WARNING, PATCH, "Queries get other answers than before."
    NOW_MANY = WARNING, MINOR, "A query that expects one value gets several rows for a subject."
    LANGUAGE_LOST = WARNING, MINOR, "A filter on the language misses these subjects."
    TERM_DEPRECATED = INFO, MINOR, "The terms still work, and their users have time to move."
    CLASS_ADDED = INFO, MINOR, "No earlier query asks for the new class."
    PROPERTY_ADDED = INFO, MINOR, "No earlier query asks for the new property."
    SUBJECTS_CREATED = INFO, MINOR, "Queries only get more answers."
    PARENT_CHANGED = INFO, MINOR, "The terms are still under all that they were under."
    DOMAIN_WIDENED = INFO, MINOR, "Every subject that rightly had the property still does."
    RANGE_WIDENED = INFO, MINOR, "Every value that was right for the property still is."
    RESTRICTION_WIDENED = INFO, MINOR, "All that met the old restriction meets the new one."
    CONSTRAINT_WIDENED = INFO, MINOR, "All data that conformed to the shapes still does."
    LINKS_REDIRECTED = INFO, MINOR, "The old targets are deprecated, so the links had to move."
    PROPERTY_GAINED = INFO, PATCH, "Queries only find more of the subjects that they knew."
    VALUES_ADDED = INFO, PATCH, "Queries only get more answers for the subjects that they knew."
    COUNTER_DRIFTED = INFO, PATCH, "A counter is meant to change."
    TIMESTAMPS_REFRESHED = INFO, PATCH, "A timestamp is meant to move on."
    NAME_CORRECTED = INFO, PATCH, "Nobody could have meant the old spelling."
    LABEL_EDITED = INFO, PATCH, "Data refers to a term by its IRI, and not by its label."
    DEFINITION_EDITED = INFO, PATCH, "Only people read a definition."
    NOTE_EDITED = INFO, PATCH, "Nothing follows from an annotation."
    MAPPING_EDITED = INFO, PATCH, "The terms mean what they meant within this vocabulary."
    DECLARATION_EDITED = INFO, PATCH, "Each term is the sort of thing that it was."
    HEADER_EDITED = INFO, PATCH, "The header describes the release, and no term."
    VALUES_RESPELLED = INFO, PATCH, "The values mean what they meant."

    def __init__(self, severity: str, bump: str, reason: str) -> None:
        self.severity = severity
        self.bump = bump
        self.reason = reason
        self.label = self.name.lower()


KINDS = {kind.label: kind for kind in Kind}
RENAMES = (Kind.CLASS_RENAMED.label, Kind.PROPERTY_RENAMED.label)
# Where several of these would fit the same changes, the first takes them.
PATTERNS = (
    Kind.VALUES_SWAPPED,
    Kind.LINKS_DANGLING,
    Kind.RECORDS_DOUBLED,
    Kind.DATES_MOVED,
    Kind.VALUES_COLLAPSED,
    Kind.VALUES_SHUFFLED,
    Kind.NUMBERS_SCALED,
    Kind.NUMBERS_SHIFTED,
    Kind.NEW_SUBJECTS_DAMAGED,
    Kind.VALUES_NOT_UNIQUE,
    Kind.VALUES_LOST,
    Kind.VALUES_ALTERED,
)
DRIFT = (Kind.COUNTER_DRIFTED, Kind.TIMESTAMPS_REFRESHED)
# The kinds that counts can tell of. The others need the statements.
BY_COUNTS = frozenset(
    KINDS[label]
    for label in [
        "namespace_moved",
        "class_renamed",
        "property_renamed",
        "class_removed",
        "property_removed",
        "subjects_deleted",
        "property_lost",
        "value_kind_changed",
        "now_many",
        "language_lost",
        "class_added",
        "property_added",
        "subjects_created",
        "property_gained",
    ]
)
