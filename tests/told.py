"""The results of a comparison in few words, for tests to state in full."""

import re


def each(count, text, first=0):
    """A text of Turtle for each of some numbers, which take the place of its #."""
    return "".join(text.replace("#", str(number)) + "\n" for number in range(first, first + count))


def short(text):
    """The text with local names for its IRIs, and without the datatype of integers."""
    if text is None:
        return None
    text = re.sub(r'"(\d+)"\^\^<[^>]*#integer>', r"\1", text)
    return re.sub(r"<?https?://[^\s>]*[/#]([^\s>]*)>?", r"\1", text)


def rows(table):
    """Each change as its subject, its property and path, and its old and new value."""
    return [
        (short(row.subject), " ".join(map(short, [row.property or "", *row.path])), short(row.old), short(row.new))
        for row in table
    ]


def sentences(changes):
    return [f"{finding.severity}: {finding.sentence}" for finding in changes.findings]


def grave(changes):
    """The kind and the size of each finding above info."""
    return [(finding.kind, finding.subjects) for finding in changes.findings if finding.severity != "info"]


def assert_every_change_is_covered(changes):
    listed = {row[:6] for finding in changes.findings for row in finding.affected}
    subjects = {
        iri for finding in changes.findings for row in finding.affected for iri in (row.subject, *row.successors)
    }
    whole = {row[0] for row in listed if row[4] is row[5] is None}
    is_renamed = any(finding.kind.endswith(("_renamed", "_moved")) for finding in changes.findings)
    headers = (row for finding in changes.findings if finding.kind == "header_edited" for row in finding.affected)
    is_renamed |= any(row.successors for row in headers)
    for change in changes.statements:
        assert change.subject in subjects, change
        # After a rename, the other findings have a change under its new names.
        assert is_renamed or change.subject in whole or change in listed, change
