"""Drafts release notes in Markdown: the version, then the removed, renamed, deprecated, added and edited terms."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from .....base.findings import BREAKING, NO_OWNER, Affected, Finding
from .....base.wording.short_names import Names
from .....loader.statements import Description
from .....review.changes import Changes
from .....review.kinds import Kind
from .....review.sentences import marked_up
from .....review.verdict import version_advice
from .....review.vocabulary.declarations import PROPERTY_SORTS, Sort, sorts_of
from .....review.vocabulary.labels import best_text
from .....review.vocabulary.roles import Role
from .....review.vocabulary.values import is_text
from ....results.change_wording import ChangeWording, with_less_context
from .markup import code, plain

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
    Kind.DEPRECATED_TERM_USED,
    Kind.LABELS_CONFLICT,
    Kind.NAME_SUSPECT,
)
_IN_A_SENTENCE = (Kind.NAMESPACE_MOVED, Kind.CLASS_RENAMED, Kind.PROPERTY_RENAMED)
_HOUSEKEEPING = (Kind.HEADER_EDITED, Kind.DECLARATION_EDITED, Kind.VALUES_RESPELLED)
_TAGS = {"": "{}", "old": "<del>{}</del>", "new": "<ins>{}</ins>"}
_ESCAPE = re.compile(r'\\([nrt"\\])')
_OF_WHOLE_SUBJECTS = (Kind.SUBJECTS_DELETED, Kind.SUBJECTS_RENAMED, Kind.TERM_DEPRECATED, Kind.SUBJECTS_CREATED)


def notes(changes: Changes, names: Names) -> str:
    """The whole draft. Nothing is cut, and accepted findings are in it too."""
    return "\n\n".join(filter(None, _Draft(changes, names).blocks()))


class _Draft:
    def __init__(self, changes: Changes, names: Names) -> None:
        self._changes = changes
        rows = (row for finding in changes.findings for row in finding.affected)
        self._wording = ChangeWording(rows, names, changes.findings)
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
            "Deprecated": [_listed(map(self._deprecated, self._subjects(Kind.TERM_DEPRECATED)))],
            "Added": self._by_sort(self._subjects(Kind.SUBJECTS_CREATED), self._gained, with_definition=True),
            "Edited": self._edited(),
            "Housekeeping": [_listed(marked_up(finding, code) for finding in self._findings(*_HOUSEKEEPING))],
        }
        for title, blocks in sections.items():
            if filled := list(filter(None, blocks)):
                yield from (f"## {title}", *filled)

    def _head(self) -> Iterator[str]:
        changes = self._changes
        old, new, suggested, too_low = changes.numbering or (None, None, None, False)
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

    def _name(self, row: Affected) -> str:
        if row.subject == NO_OWNER:
            return "An axiom of its own"
        name = code(self._wording.names.short(row.subject))
        label = self._wording.telling_label(row)
        return f"{name} ({plain(label)})" if label else name

    def _names(self, iris: Iterable[str], joint: str) -> str:
        return f" {joint} ".join(code(self._wording.name(iri)) for iri in iris)

    def _removed(self) -> Iterator[str]:
        for finding in self._findings(Kind.SUBJECTS_DELETED):
            rows = self._subjects(Kind.SUBJECTS_DELETED, [finding])
            yield marked_up(finding, code).partition(". If ")[0].removesuffix(".") + "."
            yield from self._by_sort(rows, self._lost, with_definition=False)

    def _renamed(self) -> Iterator[str]:
        yield _listed(marked_up(finding, code) for finding in self._findings(*_IN_A_SENTENCE))
        rows = self._subjects(Kind.SUBJECTS_RENAMED)
        yield _listed(f"{self._name(row)} is now {self._names(row.successors, 'and')}." for row in rows)

    def _deprecated(self, row: Affected) -> str:
        return self._name(row) + (f". Use {self._names(row.successors, 'or')} instead." if row.successors else "")

    def _by_sort(self, rows: Sequence[Affected], of: dict[str, Description], *, with_definition: bool) -> Iterator[str]:
        items: dict[str, list[str]] = {"Classes": [], "Properties": [], "Shapes": [], "Concepts": [], "Others": []}
        for row in rows:
            definition = best_text(of[row.subject], Role.DEFINITION) if with_definition else None
            item = self._name(row) + (f": {plain(' '.join(definition.split()))}" if definition else "")
            guess = f". It may have become {self._names(row.guesses, 'or')}." if row.guesses else ""
            items[_plural_of(sorts_of(of[row.subject]))].append(item + guess)
        for title, listed in items.items():
            if listed:
                yield "" if title == "Others" and len(listed) == len(rows) else f"**{title}**"
                yield _listed(listed)

    def _edited(self) -> Iterator[str]:
        for kind, heading in _HEADINGS.items():
            if findings := self._findings(kind):
                is_breaking = any(finding.severity == BREAKING for finding in findings)
                yield f"### {heading}{' (breaking)' if is_breaking else ''}"
                yield self._rows(
                    sorted((row for each in findings for row in each.affected), key=lambda row: row.subject)
                )
        elsewhere = {*_HEADINGS, *_FAULTS, *_IN_A_SENTENCE, *_HOUSEKEEPING, *_OF_WHOLE_SUBJECTS}
        if others := self._findings(*(kind for kind in Kind if kind not in elsewhere)):
            yield "### Other values"
            yield from self._under_sentences(others)

    def _under_sentences(self, findings: Sequence[Finding]) -> Iterator[str]:
        for finding in findings:
            yield ("**Breaking:** " if finding.severity == BREAKING else "") + marked_up(finding, code)
            yield self._rows(finding.affected)

    def _rows(self, rows: Sequence[Affected]) -> str:
        """An item for each subject, with its changes under it. Subjects that had just the same changes share one."""
        sentences: dict[str, list[str]] = defaultdict(list)
        for row in rows:
            sentences[self._name(row)] += filter(None, [self._sentence(row)])
        subjects: dict[tuple[str, ...], list[str]] = defaultdict(list)
        for name, said in sentences.items():
            subjects[tuple(said)].append(name)
        items = []
        for alike, names in subjects.items():
            lead = ", ".join(names)
            items.append(f"{lead}: {alike[0]}" if len(alike) == len(names) == 1 else "\n  - ".join([lead, *alike]))
        return _listed(items)

    def _sentence(self, row: Affected) -> str:
        """One change. Texts are prose, in which removed words are struck out and new ones underlined."""
        wording = self._wording
        if row.old is None and row.new is None:
            return ""
        place = code(wording.place(row)) if row.property else "it"
        if is_text(row.old or "") and (pieces := wording.marked(row)):
            return f"{place} " + "".join(_TAGS[side].format(_prose(text)) for text, side in with_less_context(pieces))
        old, new = (value and self._value(value) for value in (row.old, row.new))
        meant = f" Was {self._names(row.guesses, 'or')} meant?" if row.guesses else ""
        if old and new:
            return f"{place} still leads to {new}." if old == new else f"{place} was {old}, and is now {new}.{meant}"
        return f"{place} {old} was removed." if old else f"{place} {new} was added.{meant}"

    def _value(self, value: str) -> str:
        return _prose(self._wording.value(value)) if is_text(value) else code(self._wording.value(value))


def _prose(text: str) -> str:
    """Some of a literal as N-Triples spells it, on one line and without those escapes."""
    return plain(re.sub(r"\s+", " ", _ESCAPE.sub(lambda escape: " " if escape[1] in "nrt" else escape[1], text)))


def _plural_of(sorts: set[Sort]) -> str:
    if sorts & PROPERTY_SORTS:
        return "Properties"
    titles = {Sort.CLASS: "Classes", Sort.SHAPE: "Shapes", Sort.CONCEPT: "Concepts"}
    return next((title for sort, title in titles.items() if sort in sorts), "Others")


def _listed(items: Iterable[str]) -> str:
    return "\n".join(f"- {item}" for item in items)
