"""Stores the findings of consecutive versions as Finding nodes, and reads them back."""

from typing import Any

from ...base.findings import BlankChanges, Finding, Review, verdict_of
from ...base.versions import Version
from ..database.connection import Database, Row
from ..database.lock import Writer
from ..diagram.batches import row_batches
from ..queries import statements
from .records import StepReview, review_key

_CYPHER = statements("findings")


def write_findings(writer: Writer, step: StepReview) -> Row:
    """Stage a step's findings as PendingFinding nodes. Returns what the statement `reveal` needs to publish them."""
    key = review_key(step.old, step.new)
    findings, not_checked, blank_nodes = step.review
    rows = [[_node_values(finding, rank)] for rank, finding in enumerate(findings, 1)]
    with writer.progress.stage(f"Writing the findings of {step.new.name}", len(rows)) as advance:
        writer.write_batches(_CYPHER["add"], row_batches(len(rows), rows.__getitem__), advance, review=key)
    figures = {
        "review": key,
        "verdict": verdict_of(findings),
        "findings": len(findings),
        "not_checked": not_checked,
        "blank_moved": blank_nodes.moved,
        "blank_lost": list(blank_nodes.lost),
        "blank_lost_subjects": list(blank_nodes.lost.values()),
    }
    return {"version": step.new.key, "figures": figures}


def published_reviews(database: Database, graph: str) -> dict[str, Row]:
    """By the key of each published review, the key of its newer `version`, and whether its findings are `whole`."""
    return {row["review"]: row for row in database.read(_CYPHER["published"], graph=graph)}


def read_review(database: Database, graph: str, old: Version, new: Version) -> Review | None:
    """The stored findings of two consecutive versions, or None if they are not all there."""
    rows = database.read(_CYPHER["read"], graph=graph, version=new.name, review=review_key(old, new))
    if not rows or len(rows[0]["findings"]) != rows[0]["step"]["findings"]:
        return None
    step = rows[0]["step"]
    lost = dict(zip(step["blank_lost"], step["blank_lost_subjects"], strict=True))
    return Review(
        list(map(_finding_of, rows[0]["findings"])), step["not_checked"], BlankChanges(step["blank_moved"], lost)
    )


def _node_values(finding: Finding, rank: int) -> dict[str, Any]:
    """Neo4j stores no maps, so the classes become a list of names and one of numbers."""
    classes = {"classes": list(finding.classes), "class_subjects": list(finding.classes.values())}
    fields = finding.to_dict()
    del fields["affected"]  # a stored version has no statements
    return fields | classes | {"rank": rank, "wording": finding.wording}


def _finding_of(values: dict[str, Any]) -> Finding:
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
    )
