"""Stores the findings of consecutive versions as Finding nodes, each with its first rows, and reads them back."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate
from typing import Any

from ...base.findings import (
    Affected,
    Amount,
    Amounts,
    Aspect,
    BlankChanges,
    BlankTotals,
    Finding,
    Review,
    Values,
    table_of,
    verdict_of,
)
from ...base.versions import Version
from ..database.connection import Database, Row
from ..database.lock import Batch, Writer
from ..queries import statements
from .records import StepReview, review_key

ROWS_OF_A_FINDING = 1000
ROWS_OF_A_STEP = 20_000
_ROWS_AT_LEAST = 3  # of each finding, once the step is full
_CHARACTERS_OF_A_FINDING = 1 << 20  # of its values
_NODES_PER_BATCH = 2000
_AMOUNT_LISTS = ("amount_measures", "amount_classes", "amount_properties", "amount_subjects", "amount_out_of")
_CYPHER = statements("findings")


def first_rows(review: Review) -> Review:
    """The part of a review that is stored: its findings, each with its first rows. The gravest take the room first."""
    room = ROWS_OF_A_STEP
    findings = []
    for finding in review.findings:
        rows = finding.affected[: min(max(room, _ROWS_AT_LEAST), ROWS_OF_A_FINDING)]
        characters = accumulate(len(row.old or "") + len(row.new or "") for row in rows)
        rows = rows[: sum(so_far <= _CHARACTERS_OF_A_FINDING for so_far in characters)]
        room -= len(rows)
        left_out = finding.rows_left_out + len(finding.affected) - len(rows)
        findings.append(replace(finding, affected=table_of(Affected, rows), rows_left_out=left_out))
    return review._replace(findings=findings, statements=())


def write_findings(writer: Writer, step: StepReview) -> Row:
    """Stage a step's findings as PendingFinding nodes. Returns what the statement `reveal` needs to publish them."""
    key = review_key(step.old, step.new)
    review = step.review
    with writer.progress.stage(f"Writing the findings of {step.new.name}", len(review.findings)) as advance:
        writer.write_batches(_CYPHER["add"], _batches(review.findings), advance, review=key)
    figures = {
        "review": key,
        "verdict": verdict_of(review.findings),
        "bump": step.bump,
        "findings": len(review.findings),
        "not_checked": review.not_checked,
        "blank_moved": review.blank_nodes.moved,
        "blank_lost": list(review.blank_nodes.lost),
        "blank_lost_subjects": list(review.blank_nodes.lost.values()),
        "blank_totals": review.blank_totals and list(review.blank_totals),
        "header_versions": review.versions and [version or "" for version in review.versions],
        **_amount_values(review.amounts),
        **{f"values_{name}": value for name, value in review.values._asdict().items()},
    }
    return {"version": step.new.key, "figures": figures}


def _amount_values(amounts: Amounts | None) -> dict[str, list[Any]]:
    """A list for each field, since Neo4j stores no maps."""
    if amounts is None:
        return {}
    rows = [(*aspect, *amount) for aspect, amount in amounts.items()]
    return {name: [row[place] for row in rows] for place, name in enumerate(_AMOUNT_LISTS)}


def _amounts_in(step: Row) -> Amounts | None:
    if step.get(_AMOUNT_LISTS[0]) is None:
        return None
    rows = zip(*(step[name] for name in _AMOUNT_LISTS), strict=True)
    return {Aspect(measure, name, iri): Amount(subjects, out_of) for measure, name, iri, subjects, out_of in rows}


def read_amounts(database: Database, graph: str, up_to: Version, steps: int) -> dict[str, Amounts]:
    """The amounts of so many latest steps that have any, up to a version. Each goes by its newer one, oldest first."""
    rows = database.read(_CYPHER["amounts"], graph=graph, version=up_to.name, steps=steps)
    return {row["version"]: _amounts_in(row["step"]) or {} for row in reversed(rows)}


def _batches(findings: Sequence[Finding]) -> Iterator[Batch]:
    batch: list[Any] = []
    nodes = 0
    for rank, finding in enumerate(findings, 1):
        batch.append([_node_values(finding, rank), [_row_values(*row) for row in enumerate(finding.affected, 1)]])
        nodes += 1 + len(finding.affected)
        if nodes >= _NODES_PER_BATCH or rank == len(findings):
            yield Batch(batch, len(batch))
            batch = []
            nodes = 0


def published_reviews(database: Database, graph: str) -> dict[str, Row]:
    """By the key of each published review, the key of its newer `version`, and whether its findings are `whole`."""
    return {row["review"]: row for row in database.read(_CYPHER["published"], graph=graph)}


def read_review(database: Database, graph: str, old: Version, new: Version, rows: int) -> Review | None:
    """The stored findings of two consecutive versions, or None if they are not all there.

    A finding has no more than so many `rows`, unless it is breaking.
    """
    found = database.read(_CYPHER["read"], graph=graph, version=new.name, review=review_key(old, new), rows=rows)
    if not found or not found[0]["whole"]:
        return None
    step = found[0]["step"]
    lost = dict(zip(step["blank_lost"], step["blank_lost_subjects"], strict=True))
    old_version, new_version = step.get("header_versions", ("", ""))
    return Review(
        findings=[_finding_of(*finding) for finding in found[0]["findings"]],
        not_checked=step["not_checked"],
        blank_nodes=BlankChanges(step["blank_moved"], lost),
        blank_totals=BlankTotals(*step["blank_totals"]) if "blank_totals" in step else None,
        values=Values(*(step.get(f"values_{name}", 0) for name in Values._fields)),
        versions=(old_version or None, new_version or None) if "header_versions" in step else None,
        amounts=_amounts_in(step),
    )


def _node_values(finding: Finding, rank: int) -> dict[str, Any]:
    """Neo4j stores no maps, so the classes become a list of names and one of numbers."""
    classes = {"classes": list(finding.classes), "class_subjects": list(finding.classes.values())}
    rows = {"rows": len(finding.affected) + finding.rows_left_out, "rows_stored": len(finding.affected)}
    fields = replace(finding, affected=table_of(Affected, ())).to_dict()
    del fields["affected"]
    others = {"rank": rank, "wording": finding.wording, "of_records": finding.of_records, "is_few": finding.is_few}
    return fields | classes | rows | others


def _row_values(rank: int, row: Affected) -> dict[str, Any]:
    """A label may have half a surrogate pair, which Bolt cannot carry. What is empty is left out."""
    label = row.label and row.label.encode(errors="replace").decode()
    lists = {name: list(getattr(row, name)) or None for name in ("path", "successors", "guesses")}
    return row._asdict() | lists | {"rank": rank, "label": label}


def _row_of(values: dict[str, Any]) -> Affected:
    return Affected(
        subject=values["subject"],
        label=values.get("label"),
        property=values.get("property"),
        path=tuple(values.get("path", ())),
        old=values.get("old"),
        new=values.get("new"),
        successors=tuple(values.get("successors", ())),
        guesses=tuple(values.get("guesses", ())),
    )


def _finding_of(values: dict[str, Any], rows: Sequence[dict[str, Any]]) -> Finding:
    return Finding(
        kind=values["kind"],
        severity=values["severity"],
        of_class=values.get("class"),
        property=values.get("property"),
        old=values.get("from"),
        new=values.get("to"),
        subjects=values["subjects"],
        examples=tuple(values["examples"]),
        sentence=values["sentence"],
        classes=dict(zip(values["classes"], values["class_subjects"], strict=True)),
        wording=values["wording"],
        affected=table_of(Affected, map(_row_of, rows)),
        rows_left_out=values.get("rows", 0) - len(rows),
        of_records=values.get("of_records", False),
        is_few=values.get("is_few", False),
    )
