"""Findings as lines of a terminal, and the sentences that a diff has in any form."""

from .....base.findings import BREAKING, INFO, SAFE, WARNING, Finding
from .....base.wording.numbers import counted
from .....base.wording.printable import printable
from .....review.changes import Changes, Release
from .....review.sentences import example_names
from ....results.named_class import NamedClass
from ...layout import wrap

STYLES = {BREAKING: "bold red", WARNING: "bold yellow", INFO: "bold green", SAFE: "bold green"}
WIDEST_LINE = 100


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


def totals(step: Changes | Release) -> str:
    """What became of the subjects, as a sentence."""
    its_set = "its set" if step.stayed == 1 else "their set"
    return (
        f"{counted(step.stayed, 'subject')} stayed in {its_set}, {step.moved:,} moved, "
        f"{step.created:,} created, {step.deleted:,} deleted."
    )


def scope_of_findings(class_name: str) -> str:
    """The sentence that explains findings which are narrowed to a class."""
    return f"These findings touch {class_name}. Their figures count the subjects of other classes too."


def share_of_class(finding: Finding, of_class: NamedClass | None) -> str:
    """For a finding that names another class or none, a sentence on how far it touches this one."""
    if of_class is None or finding.of_class == of_class.iri or of_class.full_name not in finding.classes:
        return ""
    return f" That includes {of_class.members(finding.classes[of_class.full_name])}."
