"""Drafts release notes in Markdown: the version, then the removed, renamed, deprecated, added and edited terms."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from .....base.findings import BREAKING, INFO, Affected, Finding
from .....base.wording.short_names import Names
from .....loader.statements import Description
from .....review.changes import Changes
from .....review.kinds import PATTERNS, Kind
from .....review.sentences import marked_up
from .....review.verdict import version_advice
from .....review.versioning import Numbering, numbering_of, version_in_name
from .....review.vocabulary.declarations import PROPERTY_SORTS, Sort, sorts_of
from .....review.vocabulary.labels import best_text
from .....review.vocabulary.roles import Role
from ....results.change_wording import ChangeWording
from .markup import code, listed, plain
from .note_items import ChangeItems

# The edits that get a heading. Those of any other kind go under their finding's sentence.
_HEADINGS = {
    Kind.CONSTRAINT_TIGHTENED: "Constraints added or tightened",
    Kind.DOMAIN_NARROWED: "Domains narrowed or replaced",
    Kind.RANGE_NARROWED: "Ranges narrowed or replaced",
    Kind.TERM_KIND_CHANGED: "Terms of another sort",
    Kind.ANCESTOR_LOST: "Moved in the hierarchy",
    Kind.RESTRICTION_CHANGED: "Restrictions and other axioms",
    Kind.DISJOINTNESS_CHANGED: "Disjointness",
    Kind.IMPORT_DROPPED: "Imports dropped",
    Kind.PARENT_CHANGED: "New parents",
    Kind.DOMAIN_WIDENED: "Domains widened",
    Kind.RANGE_WIDENED: "Ranges widened",
    Kind.RESTRICTION_WIDENED: "Restrictions widened",
    Kind.CONSTRAINT_WIDENED: "Constraints dropped or widened",
    Kind.LINKS_REDIRECTED: "Links moved off deprecated terms",
    Kind.NAME_CORRECTED: "Mistyped names put right",
    Kind.LABEL_EDITED: "Labels",
    Kind.DEFINITION_EDITED: "Definitions",
    Kind.MAPPING_EDITED: "Mappings",
    Kind.NOTE_EDITED: "Notes and examples",
}
_FAULTS = (
    Kind.TERM_REASSIGNED,
    Kind.HIERARCHY_CYCLE,
    Kind.LINK_BROKEN,
    Kind.TEXT_DAMAGED,
    Kind.LITERAL_ILL_FORMED,
    *(kind for kind in PATTERNS if kind is not Kind.VALUES_ALTERED),
    Kind.DEPRECATED_TERM_USED,
    Kind.LABELS_CONFLICT,
    Kind.NAME_SUSPECT,
)
_IN_A_SENTENCE = (Kind.NAMESPACE_MOVED, Kind.CLASS_RENAMED, Kind.PROPERTY_RENAMED)
_HOUSEKEEPING = (Kind.HEADER_EDITED, Kind.DECLARATION_EDITED, Kind.VALUES_RESPELLED)
_OF_WHOLE_SUBJECTS = (Kind.SUBJECTS_DELETED, Kind.SUBJECTS_RENAMED, Kind.TERM_DEPRECATED, Kind.SUBJECTS_CREATED)


def notes(changes: Changes, names: Names) -> str:
    """The whole draft. Nothing is cut, and accepted findings are in it too."""
    return "\n\n".join(filter(None, _Draft(changes, names).blocks()))


class _Draft:
    def __init__(self, changes: Changes, names: Names) -> None:
        self._changes = changes
        # A borrowed term must not get a short name, which would pass for one of the vocabulary's own.
        own = (finding for finding in changes.findings if finding.kind != Kind.DECLARATION_EDITED.label)
        self._wording = ChangeWording((row for finding in own for row in finding.affected), names, changes.findings)
        self._items = ChangeItems(self._wording)
        # A subject that came or went has all its statements among the changes.
        self._lost: dict[str, Description] = defaultdict(dict)
        self._gained: dict[str, Description] = defaultdict(dict)
        for change in changes.statements:
            for descriptions, value in ((self._lost, change.old), (self._gained, change.new)):
                if value is not None and not change.path:
                    descriptions[change.subject].setdefault(change.property or "", set()).add(value)

    def blocks(self) -> Iterator[str]:
        yield from self._head()
        sections = {
            "To check before publishing": self._under_sentences(self._findings(*_FAULTS)),
            "Removed": self._removed(),
            "Renamed": self._renamed(),
            "Deprecated": [listed(map(self._deprecated, self._subjects(Kind.TERM_DEPRECATED)))],
            "Added": self._by_sort(self._subjects(Kind.SUBJECTS_CREATED), self._gained, with_definition=True),
            "Edited": self._edited(),
            "Housekeeping": [listed(marked_up(finding, code) for finding in self._findings(*_HOUSEKEEPING))],
        }
        for title, blocks in sections.items():
            if filled := list(filter(None, blocks)):
                yield from (f"## {title}", *filled)

    def _head(self) -> Iterator[str]:
        changes = self._changes
        numbering = changes.numbering or Numbering()
        if changes.numbering == Numbering():  # the headers give no version, but the sources' names may
            numbering = numbering_of(version_in_name(changes.old), version_in_name(changes.new), changes.bump)
            changes = replace(changes, numbering=numbering._replace(new=None, too_low=False))
        old, new, suggested, too_low = numbering
        version = suggested if too_low or new is None else new
        yield f"# Version {plain(version)}" if version else f"# Changes in {code(changes.new)}"
        advice = version_advice(changes) or (f"This calls for a {changes.bump} version." if changes.bump else "")
        since = plain(old) if old else code(changes.old)
        yield f"The changes since {since}. {plain(advice)}" if changes.findings else f"Nothing changed since {since}."
        yield from map(plain, changes.not_checked)

    def _findings(self, *kinds: Kind) -> list[Finding]:
        labels = {kind.label for kind in kinds}
        return [finding for finding in self._changes.findings if finding.kind in labels]

    def _subjects(self, kind: Kind, findings: Sequence[Finding] | None = None) -> list[Affected]:
        rows = (row for finding in findings or self._findings(kind) for row in finding.affected)
        return sorted((row for row in rows if row.old is None and row.new is None), key=lambda row: row.subject)

    def _removed(self) -> Iterator[str]:
        for finding in self._findings(Kind.SUBJECTS_DELETED):
            rows = self._subjects(Kind.SUBJECTS_DELETED, [finding])
            yield marked_up(finding, code).partition(". If ")[0].removesuffix(".") + "."
            yield from self._by_sort(rows, self._lost, with_definition=False)

    def _renamed(self) -> Iterator[str]:
        yield listed(marked_up(finding, code) for finding in self._findings(*_IN_A_SENTENCE))
        rows = self._subjects(Kind.SUBJECTS_RENAMED)
        yield listed(f"{self._items.subject(row)} is now {self._items.names(row.successors, 'and')}." for row in rows)

    def _deprecated(self, row: Affected) -> str:
        return self._items.subject(row) + (
            f". Use {self._items.names(row.successors, 'or')} instead." if row.successors else ""
        )

    def _by_sort(self, rows: Sequence[Affected], of: dict[str, Description], *, with_definition: bool) -> Iterator[str]:
        items: dict[str, list[str]] = {"Classes": [], "Properties": [], "Shapes": [], "Concepts": [], "Others": []}
        for row in rows:
            definition = best_text(of[row.subject], Role.DEFINITION) if with_definition else None
            item = self._items.subject(row) + (f": {plain(' '.join(definition.split()))}" if definition else "")
            guess = f". It may have become {self._items.names(row.guesses, 'or')}." if row.guesses else ""
            items[_plural_of(sorts_of(of[row.subject]))].append(item + guess)
        for title, lines in items.items():
            if lines:
                yield "" if title == "Others" and len(lines) == len(rows) else f"**{title}**"
                yield listed(lines)

    def _edited(self) -> Iterator[str]:
        for kind, heading in _HEADINGS.items():
            if findings := self._findings(kind):
                is_breaking = any(finding.severity == BREAKING for finding in findings)
                yield f"### {heading}{' (breaking)' if is_breaking else ''}"
                yield self._items.of(
                    sorted((row for each in findings for row in each.affected), key=lambda row: row.subject)
                )
        elsewhere = {*_HEADINGS, *_FAULTS, *_IN_A_SENTENCE, *_HOUSEKEEPING, *_OF_WHOLE_SUBJECTS}
        created = {row.subject for row in self._subjects(Kind.SUBJECTS_CREATED)}
        others = [
            finding
            for finding in self._findings(*(kind for kind in Kind if kind not in elsewhere))
            if finding.severity != INFO or not {row.subject for row in finding.affected} <= created
        ]
        if others:
            yield "### Other values"
            yield from self._under_sentences(others)

    def _under_sentences(self, findings: Sequence[Finding]) -> Iterator[str]:
        for finding in findings:
            yield ("**Breaking:** " if finding.severity == BREAKING else "") + marked_up(finding, code)
            yield self._items.of(finding.affected)


def _plural_of(sorts: set[Sort]) -> str:
    if sorts & PROPERTY_SORTS:
        return "Properties"
    titles = {Sort.CLASS: "Classes", Sort.SHAPE: "Shapes", Sort.CONCEPT: "Concepts"}
    return next((title for sort, title in titles.items() if sort in sorts), "Others")
