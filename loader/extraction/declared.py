"""Looks up the prefix of a class property at the start of the sources, since the scan needs its IRI beforehand."""

import re
from collections.abc import Sequence
from itertools import islice

from ...base.wording.short_names import expansions
from ..options import ReadOptions
from ..rdf.terms import rewritten
from ..scan.documents import Opener
from ..sources.paths import File, is_hadoop_path

_MOST_DOCUMENTS = 100  # of the files, and of each zip or tar
# In Turtle, in XML and in a context of JSON-LD.
_DECLARATION = (
    r"(?:^|[\s.])(?i:@?prefix)\s+{prefix}:\s*<([^<>]*)>"
    r"""|\sxmlns:{prefix}\s*=\s*["']([^"']*)["']"""
    r'|"{prefix}"\s*:\s*"(\w+:[^"]*[/#:_])"'
)


def class_properties_in(files: Sequence[File], reading: ReadOptions) -> tuple[str, ...]:
    """The IRIs that the options' `class_name` stands for in these files, or else by the common prefixes."""
    name = str(reading.class_name)
    prefix, _, local = name.partition(":")
    declaration = re.compile(_DECLARATION.format(prefix=re.escape(prefix)))
    declared = set()
    readable = [file for file in files if not is_hadoop_path(file.path)]
    for file in readable[:_MOST_DOCUMENTS]:
        with Opener(reading).open(file) as documents:
            for document in islice(documents, _MOST_DOCUMENTS):
                head = re.sub(r"(?m)^\s*#.*", "", document.stream.head.decode("utf-8-sig", errors="replace"))
                declared |= {rewritten("".join(found) + local, reading.rewrite) for found in declaration.findall(head)}
    if declared <= set(reading.class_properties):
        return tuple(sorted(expansions(name)))  # which refuses an unknown prefix
    return tuple(sorted(declared))
