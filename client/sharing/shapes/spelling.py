"""Names, numbers and comments, as both Turtle and ShExC spell them. No text of a source can break out of one."""

import hashlib
import re
import textwrap
from collections import Counter
from collections.abc import Collection, Iterable

from ....algebra.profile.shapes import Evidence
from ....base.wording.printable import printable
from ....base.wording.short_names import PREFIXES, Names, local_name
from ....loader.options import is_iri

_SHAPE_NAMESPACE = "urn:kglattice:shape/"  # after a colon, rudof would insert a slash of its own
# SHACL and its annotations need these, so a source's own prefixes of the same names are not used.
RESERVED_PREFIXES = {"sh": PREFIXES["sh"], "kgl": "urn:kglattice:", "shape": _SHAPE_NAMESPACE}
# Narrower than either grammar, so that every parser takes it.
_PREFIXED_NAME = re.compile(r"((?:[A-Za-z][\w-]*)?):(\w(?:[\w.-]*[\w-])?)", re.ASCII)
_COMMENT_WIDTH = 116


class Spelling:
    """Spells the valid ones among some IRIs, and the names of the shapes of the `classes`."""

    def __init__(self, iris: Iterable[str], classes: Collection[str], names: Names) -> None:
        self._names = names
        self._labels: dict[str, str] = {}
        self.prefixes = {"shape": _SHAPE_NAMESPACE}  # those that are used
        self._terms = {iri: self._term(iri) for iri in iris if is_iri(iri)}
        self._stems = {iri: self._stem(iri) for iri in classes}
        self._stem_counts = Counter(self._stems.values())

    def __contains__(self, iri: str) -> bool:
        return iri in self._terms

    def __getitem__(self, iri: str) -> str:
        """A prefixed name, or else the IRI in angle brackets."""
        return self._terms[iri]

    def shape_name(self, class_iri: str) -> str:
        """A name such as shape:qudt-Unit. A hash of the IRI tells apart the classes that would share one."""
        stem = self._stems[class_iri]
        if stem and self._stem_counts[stem] == 1:
            return f"shape:{stem}"
        return f"shape:{stem}_{hashlib.sha256(class_iri.encode()).hexdigest()[:12]}"

    def label(self, iri: str) -> str:
        """The label of an opaque IRI, on one line, or "" if it has none."""
        if iri not in self._labels:
            in_brackets = self._names.readable(iri).removeprefix(self._names.short(iri))
            self._labels[iri] = _one_line(in_brackets.removeprefix(" (").removesuffix(")"))
        return self._labels[iri]

    def with_label(self, line: str, iri: str) -> str:
        """The line, with the IRI's label as a comment if it has one."""
        label = self.label(iri)
        return f"{line}  # {label}" if label else line

    def _prefixed(self, iri: str) -> tuple[str, str] | None:
        """The prefix and the local part of an IRI's prefixed name, if it has one that can be written."""
        match = _PREFIXED_NAME.fullmatch(self._names.short(iri))
        if match is None or match[0] == iri or self._names.expanded(match[0]) != iri:
            return None
        prefix, local = match.groups()
        namespace = iri.removesuffix(local)
        is_free = RESERVED_PREFIXES.get(prefix, namespace) == namespace
        return (prefix, local) if is_free and is_iri(namespace) else None

    def _term(self, iri: str) -> str:
        prefixed = self._prefixed(iri)
        if prefixed is None:
            return f"<{iri}>"
        prefix, local = prefixed
        self.prefixes[prefix] = iri.removesuffix(local)
        return f"{prefix}:{local}"

    def _stem(self, iri: str) -> str:
        words = "-".join(self._prefixed(iri) or [local_name(iri)])
        return re.sub(r"[^A-Za-z0-9]+", "-", words).strip("-")


def confidence(evidence: Evidence) -> str:
    """A decimal of up to four places. It is rounded down, so 1.0 means that there is no exception.

    >>> confidence(Evidence(99_999, 100_000)), confidence(Evidence(7, 7))
    ('0.9999', '1.0')
    """
    return str(evidence.support * 10_000 // evidence.concerned / 10_000)


def comment(sentences: Iterable[str]) -> str:
    """The sentences as lines of comment, each starting on a new one."""
    wrapped = (textwrap.wrap(_one_line(sentence), _COMMENT_WIDTH, break_on_hyphens=False) for sentence in sentences)
    return "".join(f"# {line}\n" for lines in wrapped for line in lines)


def _one_line(text: str) -> str:
    """Backslashes go too, since some parsers undo escapes before they look for the end of a comment."""
    return printable(" ".join(text.split())).replace("\\", "/")
