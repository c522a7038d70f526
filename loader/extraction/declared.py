"""Looks up the prefixes of the names in the options at the start of the sources, since the scan needs their IRIs."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

from ...base.wording.short_names import PREFIXES, expansions, is_prefixed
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


def with_declared_names(reading: ReadOptions, files: Sequence[File]) -> ReadOptions:
    """The options, with the IRIs that their `class_name` and `kind_names` stand for in these files."""
    heads = list(_heads(files, reading))
    class_properties = reading.class_properties
    if reading.class_name is not None:
        class_properties = tuple(sorted(_iris_of(reading.class_name, heads, reading)))
    iris_of_option = {
        option: [iri for name in names for iri in _iris_of(name, heads, reading)]
        for option, names in reading.kind_names.items()
    }
    kind = reading.kind.with_iris(iris_of_option)
    if reading.kind_is_fixed and kind != reading.kind:
        raise reading.kind.refusal_of_another()
    return replace(reading, class_properties=class_properties, class_name=None, kind=kind, kind_names={})


def _heads(files: Sequence[File], reading: ReadOptions) -> Iterator[str]:
    """The start of each document, without its lines of comment."""
    readable = [file for file in files if not is_hadoop_path(file.path)]
    for file in readable[:_MOST_DOCUMENTS]:
        with Opener(reading).open(file) as documents:
            for document in islice(documents, _MOST_DOCUMENTS):
                yield re.sub(r"(?m)^\s*#.*", "", document.stream.head.decode("utf-8-sig", errors="replace"))


def _iris_of(name: str, heads: Sequence[str], reading: ReadOptions) -> list[str]:
    """What a name means by the prefixes that the user gave, or else that the sources declare, or else usually."""
    if not is_prefixed(name):
        return expansions(name)
    prefix, _, local = name.partition(":")
    if prefix in reading.prefixes:
        return [reading.prefixes[prefix] + local]
    declaration = re.compile(_DECLARATION.format(prefix=re.escape(prefix)))
    namespaces = {"".join(found) for head in heads for found in declaration.findall(head)}
    declared = {rewritten(namespace + local, reading.rewrite) for namespace in namespaces}
    if declared and not (prefix in PREFIXES and declared <= set(expansions(name))):
        return sorted(declared)
    return expansions(name)  # which refuses an unknown prefix
