"""Changes as people read them: with short names and labels, and with the edited words of a long text marked."""

import re
from collections.abc import Iterable, Iterator, Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

from ...base.findings import NO_OWNER, Affected, Change, Finding
from ...base.wording.short_names import PREFIXES, Names, is_opaque, local_name
from ...loader.rdf.terms import iri_of, language_of
from ...review.kinds import Kind
from ...review.statements.shapes import SHAPE_PROPERTY
from ...review.vocabulary.expressions import OWL
from ...review.vocabulary.values import FIRST, XSD, is_text, kind_of

Row = Change | Affected

_LONG_TEXT = 60  # characters, from which the edits within a replaced value are marked
_CONTEXT_WORDS = 5  # on each side of an edit
_MAX_COMPARED_WORDS = 2000  # that differ; the work grows with the square
_MIN_UNCHANGED = 0.3  # of the words, or else the marks would hide more than they show
_ELLIPSIS = "..."
_TERM = re.compile(r'(?P<text>"(?:[^"\\]++|\\.)*+")(?:\^\^(?P<datatype><[^<>]*+>))?|<[^<>\s]*+>')
_BARE_LITERAL = re.compile(
    rf'"(-?\d+)"\^\^<{XSD}integer>|"(-?\d*\.\d+)"\^\^<{XSD}decimal>|"(true|false)"\^\^<{XSD}boolean>'
)
# What a structure's other properties already tell a reader.
_EVIDENT_TYPE = re.compile(rf"(?<=\[ )a <(?:{OWL}Restriction|{OWL}Class|{PREFIXES['rdfs']}Datatype)> ; ")
_CARDINALITY = re.compile(rf'(?<=ardinality> )"(\d+)"\^\^<{XSD}nonNegativeInteger>')


class Piece(NamedTuple):
    """Some words of a value. `side` is "old" for removed words, "new" for added ones, and empty for the rest."""

    text: str
    side: str = ""


class ChangeWording:
    """Words some rows. An IRI without a prefix goes by its last part if it is in the namespace of a row's subject.

    The `findings` that the rows are from tell a deprecated subject, or a copy, from one that is gone.
    """

    def __init__(self, rows: Iterable[Row], vocabulary: Names, findings: Iterable[Finding] = ()) -> None:
        rows = list(rows)
        findings = list(findings)
        deprecations = (finding for finding in findings if finding.kind == Kind.TERM_DEPRECATED.label)
        self._deprecated = {row.subject for finding in deprecations for row in finding.affected}
        doublings = (finding for finding in findings if finding.kind == Kind.RECORDS_DOUBLED.label)
        self._copies = {row.subject for finding in doublings for row in finding.affected}
        self._labels = {row.subject: row.label for row in rows if row.label}
        subjects = {row.subject for row in rows}
        subjects.update(iri for row in rows if isinstance(row, Affected) for iri in row.successors + row.guesses)
        namespaces = {_namespace_of(iri) for iri in subjects}
        terms = (value for row in rows for value in (row.old, row.new) if value and not value.startswith('"'))
        linked = {iri_of(term[0]) for value in terms for term in _TERM.finditer(value) if not term["text"]}
        steps = {iri for row in rows for iri in row.path}
        self.names = vocabulary.including(subjects | steps | {i for i in linked if _namespace_of(i) in namespaces})

    def name(self, iri: str) -> str:
        """An IRI's short name, with its label if it is a code."""
        if is_opaque(iri) and iri in self._labels:
            return f"{self.names.short(iri)} ({self._labels[iri]})"
        return self.names.readable(iri)

    def subject(self, row: Row) -> str:
        """A row's subject, with its label unless the name says as much."""
        if row.subject == NO_OWNER:
            return "A blank node"
        name = self.names.short(row.subject)
        label = self.telling_label(row)
        return f"{name} ({_cut(label, _LONG_TEXT)})" if label else name

    @staticmethod
    def telling_label(row: Row) -> str:
        """A row's label on one line, or nothing if the subject's name says as much."""
        is_telling = row.label is not None and _letters(row.label) != _letters(local_name(row.subject))
        return " ".join(str(row.label).split()) if is_telling else ""

    def place(self, row: Row) -> str:
        """Where a value is, as in "ex:address: ex:street", or "dcat:theme: sh:maxCount" within a property shape."""
        steps = [iri for iri in (row.property, *row.path) if iri is not None and iri != FIRST]
        if len(steps) > 2 and steps[0] == SHAPE_PROPERTY:
            del steps[0]
        *outer, last = map(self.name, steps) if steps else [""]
        item = " item" if row.path[-1:] == (FIRST,) else ""
        return f"{', '.join(outer)}: {last}{item}" if outer else last + item

    def value(self, value: str) -> str:
        """A term or a structure, with short names."""
        if value.startswith(("[", "(")):
            value = _CARDINALITY.sub(r"\1", _EVIDENT_TYPE.sub("", value))
        return _TERM.sub(self._term, value)

    def _term(self, term: re.Match[str]) -> str:
        if not term["text"]:
            name = self.name(iri_of(term[0]))
            return term[0] if name == iri_of(term[0]) else name
        if bare := _BARE_LITERAL.fullmatch(term[0]):
            return "".join(filter(None, bare.groups()))
        return term["text"] + (f"^^{self.names.short(iri_of(term['datatype']))}" if term["datatype"] else "")

    def marked(self, row: Row) -> list[Piece] | None:
        """A long value that was edited, as its unchanged, removed and added words. None for any other change."""
        if row.old is None or row.new is None or row.old == row.new or max(len(row.old), len(row.new)) < _LONG_TEXT:
            return None
        are_alike = kind_of(row.old) == kind_of(row.new) and language_of(row.old) == language_of(row.new)
        if not are_alike or not (is_text(row.old) or kind_of(row.old) == "blank"):
            return None
        return _word_edits(self.value(row.old), self.value(row.new))

    def sentence(self, row: Row, longest: int | None = None) -> str:
        """What happened, without the subject. Values are cut at `longest` characters, and marks are [-so-]{+thus+}."""
        if isinstance(row, Affected) and row.old is None and row.new is None:
            return self.fate(row)
        if row.old == row.new:
            return f"{self.place(row)} still leads to {self.value(str(row.new))}"
        if pieces := self.marked(row):
            marks = {"": "{}", "old": "[-{}-]", "new": "{{+{}+}}"}
            edits = "".join(marks[side].format(text) for text, side in with_less_context(pieces))
            return f"{self.place(row)} was edited: {_cut(edits, longest and 2 * longest)}"
        old, new = (value and _cut(self.value(value), longest) for value in (row.old, row.new))
        what = f"{old} became {new}" if old and new else f"{old} was removed" if old else f"{new} was added"
        meant = f" (for {self.name(row.guesses[0])}?)" if isinstance(row, Affected) and row.guesses else ""
        return f"{self.place(row)} {what}{meant}".strip()

    def fate(self, row: Affected) -> str:
        """What became of a whole subject, if that is known or can be guessed."""
        if row.successors:
            verb = "is succeeded by" if row.subject in self._deprecated else "became"
            return f"{verb} {' and '.join(map(self.name, row.successors))}"
        if row.guesses and row.subject in self._copies:
            return f"is a copy of {self.name(row.guesses[0])}"
        return f"may have become {' or '.join(map(self.name, row.guesses))} (a guess)" if row.guesses else ""

    def line(self, row: Row, longest: int | None = None) -> str:
        """The subject, and what happened."""
        is_whole_subject = row.old is None and row.new is None
        return f"{self.subject(row)}{' ' if is_whole_subject else ', '}{self.sentence(row, longest)}".strip()


def _namespace_of(iri: str) -> str:
    return iri.removesuffix(local_name(iri))


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, text)).lower()


def _cut(text: str, longest: int | None) -> str:
    return text if longest is None or len(text) <= longest else text[:longest].rstrip() + _ELLIPSIS


def _word_edits(old_text: str, new_text: str) -> list[Piece] | None:
    """None if the texts have too little in common."""
    old, new = (re.findall(r"\\.|\w+|\s+|.", text, re.DOTALL) for text in (old_text, new_text))
    start = _common_length(old, new)
    end = _common_length(old[start:][::-1], new[start:][::-1])
    old_middle = old[start : len(old) - end]
    new_middle = new[start : len(new) - end]
    spans = [("replace", 0, len(old_middle), 0, len(new_middle))]
    if max(len(old_middle), len(new_middle)) <= _MAX_COMPARED_WORDS:
        spans = list(SequenceMatcher(str.isspace, old_middle, new_middle, autojunk=False).get_opcodes())
    pieces = [Piece("".join(old[:start]))]
    removed = added = ""
    for action, old_start, old_end, new_start, new_end in spans:
        old_words = "".join(old_middle[old_start:old_end])
        if action == "equal" and any(map(str.isalnum, old_words)):  # a space between two edits is part of them
            pieces += [Piece(removed, "old"), Piece(added, "new"), Piece(old_words)]
            removed = added = ""
        else:
            removed += old_words
            added += "".join(new_middle[new_start:new_end])
    pieces += [Piece(removed, "old"), Piece(added, "new"), Piece("".join(old[len(old) - end :]))]
    unchanged = sum(len(text) for text, side in pieces if not side)
    is_legible = unchanged >= _MIN_UNCHANGED * min(len(old_text), len(new_text))
    return [piece for piece in pieces if piece.text] if is_legible else None


def _common_length(old: Sequence[str], new: Sequence[str]) -> int:
    differences = (place for place, (first, second) in enumerate(zip(old, new, strict=False)) if first != second)
    return next(differences, min(len(old), len(new)))


def with_less_context(pieces: Sequence[Piece]) -> Iterator[Piece]:
    """The pieces with only a few unchanged words around each edit."""
    for place, piece in enumerate(pieces):
        words = piece.text.split(" ")
        before = words[: _CONTEXT_WORDS + 1] if place else []
        after = words[-_CONTEXT_WORDS - 1 :] if place < len(pieces) - 1 else []
        is_short = len(words) <= len(before) + len(after) + 1
        yield piece if piece.side or is_short else Piece(" ".join([*before, _ELLIPSIS, *after]))
