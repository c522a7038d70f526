"""Makes findings on records slighter or graver by what is usual, and then applies a project's own severities."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from ...base.findings import BREAKING, INFO, SAFE, SEVERITIES, WARNING, Amounts, Aspect, Finding, Review, verdict_of
from ...base.wording.numbers import counted
from ..finder import gravest_first
from ..kinds import DRIFT, HINT_AT_RECORDS, KINDS, Kind
from ..settings import Settings
from ..vocabulary.quantities import names_a_counter, names_a_timestamp
from .amounts import ALL_CLASSES, CREATED, DELETED, GAINED, LOST, NAMED_CAUSES, REPLACED
from .usual import MOST_PARTS, Usual, since_arrival, usual_of

_MEASURES = {
    Kind.SUBJECTS_DELETED: (DELETED,),
    Kind.SUBJECTS_RENAMED: (DELETED,),
    Kind.PROPERTY_LOST: (LOST, REPLACED),
    Kind.VALUES_REMOVED: (LOST, REPLACED),
    Kind.VALUES_REPLACED: (REPLACED,),
    Kind.VALUES_REWRITTEN: (LOST, REPLACED),
    Kind.SUBJECTS_CREATED: (CREATED,),
    Kind.PROPERTY_GAINED: (GAINED,),
    Kind.VALUES_ADDED: (GAINED,),
    Kind.NOW_MANY: (GAINED,),
}
_GROWTH = (Kind.SUBJECTS_CREATED, Kind.PROPERTY_GAINED, Kind.VALUES_ADDED, Kind.NOW_MANY)
_WITHDRAWALS = (Kind.SUBJECTS_DELETED, Kind.SUBJECTS_RENAMED, Kind.GRAPH_REMOVED)
# The life of a few records.
_ORDINARY = (
    *_WITHDRAWALS,
    Kind.LINKS_DANGLING,
    Kind.PROPERTY_LOST,
    Kind.VALUES_REMOVED,
    Kind.VALUES_REPLACED,
    Kind.NOW_MANY,
)
# What a history can show to be a graph's habit. Other faults stay faults however often they come.
_MAY_BE_HABIT = (
    *_ORDINARY,
    Kind.VALUES_LOST,
    Kind.VALUES_ALTERED,
    Kind.VALUES_REWRITTEN,
    Kind.NUMBERS_SHIFTED,
    Kind.TEXT_DAMAGED,
    Kind.LITERAL_ILL_FORMED,
)
_UNEVEN = 3  # times the average number of parts, which a record may well have
_FEW_DELETED = ", which is usual for records."


class Past(NamedTuple):
    """The amounts of the steps before one, oldest first, and the sentences on how its totals stand out."""

    amounts: Sequence[Amounts] = ()
    remarks: Sequence[str] = ()


def judged(review: Review, settings: Settings, past: Past) -> Review:
    """A step's findings as they count, and what is unusual about it."""
    are_records = bool(settings.choices.records)
    findings = []
    unusual = []
    for found in review.findings:
        finding = _as_ordinary(found) if are_records else found
        was_announced = found.severity == INFO and KINDS[found.kind] in _WITHDRAWALS
        if finding.of_records and review.amounts and past.amounts and not was_announced:
            measured = list(_measured(finding, review.amounts, past.amounts))
            if graver := _as_unusual(finding, measured, is_of_sample=review.values.checked < 1):
                unusual.append(graver)
            finding = graver or _as_habit(finding, measured, are_records=are_records)
        findings.append(finding)
    findings = gravest_first(settings.judged(findings))
    has_only_records = review.amounts is not None and (are_records or review.versions is None)
    remarks = remarks_that_count(past.remarks, findings, has_only_records=has_only_records)
    if count := sum(finding.severity != INFO for finding in settings.judged(unusual)):
        remarks.append(f"{counted(count, 'finding has', 'findings have')} far more subjects than in the earlier steps.")
    return review._replace(findings=findings, unusual=remarks)


def remarks_that_count(remarks: Sequence[str], findings: Sequence[Finding], *, has_only_records: bool) -> list[str]:
    """Those on a step's totals. Records are judged by finer measures, so a step of theirs that passes has none."""
    return [] if has_only_records and verdict_of(findings) == SAFE else list(remarks)


def _as_ordinary(finding: Finding) -> Finding:
    if not (finding.of_records and finding.is_few and KINDS[finding.kind] in _ORDINARY) or finding.severity == INFO:
        return finding
    wording = finding.wording.removesuffix(HINT_AT_RECORDS)
    if KINDS[finding.kind] is Kind.SUBJECTS_DELETED:
        wording = wording.removesuffix(".") + _FEW_DELETED
    return replace(finding, severity=INFO, wording=wording)


class _Measured(NamedTuple):
    """The subjects that a finding has in one aspect, and what is usual for that."""

    aspect: Aspect
    subjects: int
    usual: Usual


def _measured(finding: Finding, amounts: Amounts, earlier: Sequence[Amounts]) -> Iterator[_Measured]:
    """A finding by counts has more subjects than a sample's amounts, and one edit of several has fewer."""
    kind = KINDS[finding.kind]
    measures = (finding.kind,) if finding.kind in NAMED_CAUSES else _MEASURES.get(kind, ())
    iri = finding.property or ""
    for name, subjects in {ALL_CLASSES: finding.subjects, **finding.classes}.items():
        classes = [name] if name != ALL_CLASSES else list(finding.classes)[:1]
        aspects = [aspect for measure in measures if (aspect := Aspect(measure, name, iri)) in amounts]
        steps = since_arrival(earlier, classes, iri) if aspects else ()
        for aspect in aspects:
            amount = amounts[aspect]
            usual = usual_of(aspect, amount.out_of, steps)
            if usual is not None and kind in DRIFT:
                # Few changes to a counter do not look like drift, and neither do a term's.
                plain = usual_of(aspect._replace(measure=REPLACED), amount.out_of, steps)
                usual = usual._replace(is_known=usual.is_known or bool(plain and plain.high))
            if usual is not None:
                yield _Measured(aspect, min(subjects, amount.subjects), usual)


def _as_unusual(finding: Finding, measured: Sequence[_Measured], *, is_of_sample: bool) -> Finding | None:
    """The finding with what was expected, if it has more subjects than that. Growth is never more than a warning."""
    kind = KINDS[finding.kind]
    iri = finding.property or ""
    if kind in DRIFT and (names_a_counter(iri) or names_a_timestamp(iri)):
        return None
    if kind is Kind.LINKS_DANGLING and any(row.old == row.new for row in finding.affected[:1]):
        return None  # those links stayed as they were, and their number is up to the subjects that are gone
    candidates = [each for each in measured if not (kind in DRIFT and each.usual.is_known)]
    candidates = [each for each in candidates if not _follows_others(each, measured)]
    far = [each for each in candidates if each.subjects > each.usual.far]
    above = far or [each for each in candidates if each.subjects > each.usual.most and kind not in _GROWTH]
    if not above:
        return None
    aspect, _, usual = above[0]
    severity = BREAKING if far and kind not in _GROWTH else WARNING
    where = "" if aspect.of_class == ALL_CLASSES or len(finding.classes) == 1 else " in one of their classes"
    where += " in the sample" if is_of_sample else ""
    expected = f"At most {usual.most:,} were expected{where}, going by the last {usual.steps} steps."
    if not usual.is_known:
        expected = f"That did not happen{where} in the last {usual.steps} steps."
    wording = finding.wording.removesuffix(HINT_AT_RECORDS).replace(_FEW_DELETED, ".")
    return replace(
        finding, severity=min(severity, finding.severity, key=SEVERITIES.index), wording=f"{wording} {expected}"
    )


def _follows_others(one: _Measured, measured: Sequence[_Measured]) -> bool:
    """Whether subjects only came or went as parts of a usual number of records, which are of a far smaller class."""
    classes = [each for each in measured if each.aspect.of_class != ALL_CLASSES]
    if one.aspect.property or len(classes) < 2:
        return False
    parts = (
        each.subjects * min(_UNEVEN * one.usual.out_of / each.usual.out_of, MOST_PARTS)
        for each in classes
        if each.subjects <= each.usual.most and one.usual.out_of >= _UNEVEN * each.usual.out_of > 0
    )
    return one.subjects <= max(parts, default=0)


def _as_habit(finding: Finding, measured: Sequence[_Measured], *, are_records: bool) -> Finding:
    """The finding as harmless, if most steps had as much of it. A gate stops at any deletion without --records."""
    kind = KINDS[finding.kind]
    if finding.severity == INFO or kind not in _MAY_BE_HABIT or (kind in _WITHDRAWALS and not are_records):
        return finding
    in_all = [each for each in measured if each.aspect.of_class == ALL_CLASSES]
    largest = max(in_all, key=lambda each: each.subjects, default=None)
    if largest is None or not largest.usual.typical:
        return finding
    usual = f"That is usual here: most of the last {largest.usual.steps} steps had about as many."
    return replace(finding, severity=INFO, wording=f"{finding.wording.removesuffix(HINT_AT_RECORDS)} {usual}")
