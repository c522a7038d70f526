"""Sums findings up in a few words, groups those that one sentence can tell, and picks those on a class or property."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from ..base.findings import BREAKING, INFO, SAFE, WARNING, Finding, verdict_of
from ..base.wording.numbers import counted
from .changes import Changes
from .kinds import RENAMES, Kind
from .sentences import marked_up

HEADINGS = {BREAKING: "Breaking", WARNING: "Warnings", INFO: "Harmless"}
_NOUNS = {BREAKING: "breaking change", WARNING: "warning", INFO: "harmless change"}
_LONGEST_GROUP = 10
_VERDICTS = {BREAKING: "Breaking", WARNING: "Probably safe", SAFE: "Safe"}


def verdict_in_words(findings: Iterable[Finding], not_checked: Sequence[str]) -> str:
    """One of "Breaking", "Probably safe" and "Safe". The last two say so if something was not checked."""
    verdict = verdict_of(findings)
    return _VERDICTS[verdict] + (", as far as checked" if not_checked and verdict != BREAKING else "")


def headline(findings: Iterable[Finding], not_checked: Sequence[str]) -> str:
    """`verdict_in_words`, followed in brackets by whatever was not checked."""
    omissions = [sentence.partition(":")[0] for sentence in not_checked]
    in_brackets = "; ".join(omission[0].lower() + omission[1:] for omission in omissions)
    return verdict_in_words(findings, not_checked) + (f" ({in_brackets})" if omissions else "")


def version_advice(changes: Changes) -> str:
    """For a vocabulary, the version that the findings call for, and whether the header's own is too low."""
    if changes.numbering is None or changes.bump is None:
        return ""
    old, new, suggested, too_low = changes.numbering
    if suggested is None:
        return f"This calls for a {changes.bump} version."
    advice = f"This calls for a {changes.bump} version: {suggested} after {old}."
    if new == old:
        return f"{advice} The header still says {new}."
    return f"{advice} The header's {new} is too low." if too_low else advice


def settings_note(changes: Changes, quote: Callable[[str], str] = str) -> str:
    """A sentence that names any settings, since they can change the verdict."""
    return "" if changes.settings is None else f"Judged with the settings in {quote(changes.settings)}."


def tally(findings: Iterable[Finding]) -> str:
    """The number of findings of each severity, as in "2 breaking changes, 1 warning and 5 harmless changes"."""
    counts = Counter(finding.severity for finding in findings)
    parts = [counted(counts[severity], noun) for severity, noun in _NOUNS.items() if counts[severity]]
    *others, last = parts or ["no findings"]
    return f"{', '.join(others)} and {last}" if others else last


def alike(findings: Iterable[Finding]) -> list[list[Finding]]:
    """The findings in groups of one edit each: the parts of a split, or the same change to several properties."""
    groups: dict[object, list[Finding]] = {}
    for finding in findings:
        edit = (finding.kind, finding.old) if finding.kind in RENAMES else replace(finding, property=None)
        groups.setdefault(edit, []).append(finding)
    # A long group goes on in another, so that none is too long to show.
    starts = ((group, start) for group in groups.values() for start in range(0, len(group), _LONGEST_GROUP))
    return [group[start : start + _LONGEST_GROUP] for group, start in starts]


def left_out(findings: Iterable[Finding], groups: Iterable[Sequence[Finding]]) -> list[Finding]:
    """The findings that are in none of these groups."""
    grouped = {finding for group in groups for finding in group}
    return [finding for finding in findings if finding not in grouped]


def group_sentence(group: Sequence[Finding], quote: Callable[[str], str] = str) -> str:
    """The first finding's sentence, and what the others add to it. Each name passes through `quote`."""
    first, *others = group
    if first.kind in RENAMES:
        parts = (f" On {other.subjects:,} it became {quote(other.short_names[str(other.new)])}." for other in others)
        sentence, full_stop, rest = first.wording.partition(".")
        lead = marked_up(replace(first, wording=sentence + full_stop), quote)
        return lead + "".join(parts) + rest
    names = ", ".join(quote(other.short_names[str(other.property)]) for other in others)
    return marked_up(first, quote) + (f" Likewise {names}." if others else "")


def touches_class(finding: Finding, class_name: str) -> bool:
    """Whether a finding is about this class, or about some of its members. The class is an IRI, or "untyped"."""
    renamed = (finding.old, finding.new) if finding.kind == Kind.CLASS_RENAMED.label else ()
    return class_name in finding.classes or class_name in (finding.of_class, *renamed)


def touches_property(finding: Finding, iri: str) -> bool:
    """Whether a finding is about this property."""
    renamed = (finding.old, finding.new) if finding.kind == Kind.PROPERTY_RENAMED.label else ()
    swapped_with = finding.new if finding.kind == Kind.VALUES_SWAPPED.label else None
    return iri in (finding.property, swapped_with, *renamed)
