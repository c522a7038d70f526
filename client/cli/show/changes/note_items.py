"""The changes to terms as the items of a list in release notes."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from .....base.findings import NO_OWNER, Affected
from .....review.vocabulary.values import is_text
from ....results.change_wording import ChangeWording, Piece, with_less_context
from .markup import code, listed, plain

_TAGS = {"": "{}", "old": "<del>{}</del>", "new": "<ins>{}</ins>"}
_ESCAPE = re.compile(r'\\([nrt"\\])')


class ChangeItems:
    """Words rows in Markdown. Texts are prose, in which removed words are struck out and new ones underlined."""

    def __init__(self, wording: ChangeWording) -> None:
        self._wording = wording

    def subject(self, row: Affected) -> str:
        """A row's subject, with its label unless the name says as much."""
        if row.subject == NO_OWNER:
            return "Outside any term"
        name = code(self._wording.names.short(row.subject))
        label = self._wording.telling_label(row)
        return f"{name} ({plain(label)})" if label else name

    def names(self, iris: Iterable[str], joint: str) -> str:
        """Some terms, with a word such as "or" between them."""
        return f" {joint} ".join(code(self._wording.name(iri)) for iri in iris)

    def of(self, rows: Sequence[Affected]) -> str:
        """An item for each subject, with its changes under it. Subjects that had just the same changes share one."""
        rows_of_subject: dict[str, list[Affected]] = defaultdict(list)
        for row in rows:
            rows_of_subject[self.subject(row)] += [row] if row.old or row.new else []
        subjects: dict[tuple[str, ...], list[str]] = defaultdict(list)
        for name, its_rows in rows_of_subject.items():
            subjects[tuple(self._sentences(its_rows))].append(name)
        items = []
        for sentences, names in subjects.items():
            lead = ", ".join(names)
            items.append(f"{lead}: {sentences[0]}" if len(sentences) == 1 else "\n  - ".join([lead, *sentences]))
        return listed(items)

    def _sentences(self, rows: Sequence[Affected]) -> Iterator[str]:
        """The links that were added in one place share a sentence, and so do those that were removed."""
        links: dict[tuple[str, str], list[str]] = defaultdict(list)
        for row in rows:
            value = str(row.old or row.new)
            if value.startswith("<") and not (row.old and row.new) and not row.guesses:
                links[self._place(row), "lost" if row.old else "gained"].append(self._value(value))
            else:
                yield self._sentence(row)
        for (place, verb), values in links.items():
            yield f"{place}{verb} {', '.join(values)}."

    def _place(self, row: Affected) -> str:
        return f"{code(self._wording.place(row))} " if row.property else ""

    def _sentence(self, row: Affected) -> str:
        place = self._place(row)
        if is_text(row.old or "") and (pieces := self._wording.marked(row)):
            shown = with_less_context(_without_respacing(pieces))
            return place + "".join(_TAGS[side].format(_prose(text)) for text, side in shown)
        old, new = (value and self._value(value) for value in (row.old, row.new))
        if old and new:
            told = f"still leads to {new}" if row.old == row.new else f"was {old}, and is now {new}"
        else:
            told = f"lost {old}" if old else f"gained {new}"
        ending = "" if re.search(r'[.?!]"(\\@[\w-]+)?$', told) else "."
        meant = f" Was {self.names(row.guesses, 'or')} meant?" if row.guesses else ""
        return place + told + ending + meant

    def _value(self, value: str) -> str:
        return _prose(self._wording.value(value)) if is_text(value) else code(self._wording.value(value))


def _without_respacing(pieces: Sequence[Piece]) -> list[Piece]:
    """Prose does not show an edit that is only white space."""
    visible = (piece if _prose(piece.text).strip() else Piece(piece.text) for piece in pieces)
    runs = groupby(visible, key=lambda piece: piece.side)
    return [Piece("".join(piece.text for piece in run), side) for side, run in runs]


def _prose(text: str) -> str:
    """Some of a literal as N-Triples spells it, on one line and without those escapes."""
    return plain(re.sub(r"\s+", " ", _ESCAPE.sub(lambda escape: " " if escape[1] in "nrt" else escape[1], text)))
