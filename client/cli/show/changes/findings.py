"""Findings as lines of a terminal, and the sentences that a diff has in any form."""

from .....base.findings import BREAKING, INFO, SAFE, WARNING, Affected, BlankTotals, Finding
from .....base.wording.numbers import counted
from .....base.wording.printable import printable
from .....review.changes import Changes
from .....review.kinds import Kind
from .....review.sentences import example_names
from ....results.named_class import NamedClass
from ...layout import wrap

STYLES = {BREAKING: "bold red", WARNING: "bold yellow", INFO: "bold green", SAFE: "bold green"}
WIDEST_LINE = 100
LONGEST_VALUE = 70  # characters, in the rows that stand under a finding
_MORE_RENAMES = 3


def wrapped(text: str, width: int, lead: str = "") -> list[str]:
    """The text after `lead`, and its further lines indented as far. A name is never broken."""
    first, *others = wrap(printable(text), min(width, WIDEST_LINE) - len(lead))
    return [lead + first, *(" " * len(lead) + line for line in others)]


def example_line(finding: Finding, width: int, indent: str) -> list[str]:
    """One line with as many of a finding's examples as fit, and at least one. It is empty if there are none."""
    names = example_names(finding)
    lines = [printable(f"{indent}e.g. {', '.join(names[:count])}") for count in range(1, len(names) + 1)]
    fitting = [line for line in lines if len(line) <= min(width, WIDEST_LINE)]
    return fitting[-1:] or lines[:1]


def sample_rows(finding: Finding, count: int) -> list[Affected]:
    """A few of a finding's rows, of different subjects. Those that name or guess a successor come first, and more."""
    with_fate = [row for row in finding.affected if row.property is None and (row.successors or row.guesses)]
    if with_fate and finding.kind != Kind.NAMESPACE_MOVED.label:
        return with_fate[: count * _MORE_RENAMES]
    first_of_subject: dict[str, Affected] = {}
    for row in finding.affected:
        if len(first_of_subject) < count and (row.subject not in first_of_subject):
            first_of_subject[row.subject] = row
    return list(first_of_subject.values())


def totals(changes: Changes) -> str:
    """What became of the subjects and of their values. Blank nodes are counted apart where that is known."""
    blanks = changes.blank_totals or BlankTotals(0, 0, 0)
    stayed = changes.stayed - blanks.stayed
    sentences = [
        f"{counted(stayed, 'subject')} stayed in {'its' if stayed == 1 else 'their'} set, {changes.moved:,} moved, "
        f"{changes.created - blanks.created:,} created, {changes.deleted - blanks.deleted:,} deleted."
    ]
    if any(blanks):
        before = counted(blanks.stayed + blanks.deleted, "blank node")
        sentences.append(f"Beside these, {before} became {blanks.stayed + blanks.created:,}.")
    checked, added, removed, subjects = changes.values
    if checked:
        sample = "" if checked == 1 else " of the sample"
        values = f"{counted(added, 'value')} added and {removed:,} removed"
        sentences.append(f"{values}, on {counted(subjects, 'subject')}{sample}.")
    return " ".join(sentences)


def scope_of_findings(class_name: str) -> str:
    """The sentence that explains findings which are narrowed to a class."""
    return f"These findings touch {class_name}. Their figures count the subjects of other classes too."


def share_of_class(finding: Finding, of_class: NamedClass | None) -> str:
    """For a finding that names another class or none, a sentence on how far it touches this one."""
    if of_class is None or finding.of_class == of_class.iri or of_class.full_name not in finding.classes:
        return ""
    return f" That includes {of_class.members(finding.classes[of_class.full_name])}."
