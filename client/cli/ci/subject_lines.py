"""Finds the line of a file on which a subject's description starts. It reads how files are usually laid out."""

import re
from collections.abc import Collection, Iterable, Iterator
from pathlib import Path
from urllib.parse import urljoin

_LARGEST_FILE = 64 << 20
# Prefixes in Turtle, as XML's entities and in a JSON-LD context, and the base in each.
_PREFIX = re.compile(
    r"""(?i:prefix)\s+([^\s:]*):\s*<([^<>]*)>|<!ENTITY\s+(\S+)\s+["']([^"']*)|"([\w.-]+)"\s*:\s*"(\w+:[^"]*[/#_])\""""
)
_BASE = re.compile(r"""^\s*@?(?i:base)\s*<([^<>]*)>|xml:base\s*=\s*["']([^"']*)|"@base"\s*:\s*"([^"]*)""", re.MULTILINE)
_SUBJECT = re.compile(
    r"""^<(?P<iri>[^<>\s]*)>(?=\s|$)
    | ^(?P<prefixed>[\w.-]*:[^\s;,]*)
    | rdf:about\s*=\s*["'](?P<about>[^"']*)["'](?!\s*/>)
    | rdf:ID\s*=\s*["'](?P<id>[^"']*)
    | "@id"\s*:\s*"(?P<json>[^"]*)"\s*,""",
    re.VERBOSE,
)


def subject_lines(files: Iterable[Path], subjects: Collection[str]) -> dict[str, tuple[Path, int]]:
    """The first file and line, from 1, of each of these subjects that can be found."""
    found: dict[str, tuple[Path, int]] = {}
    for file in files:
        if file.stat().st_size <= _LARGEST_FILE:
            for iri, line in _subjects_in(file.read_bytes().decode("utf-8-sig", errors="replace")):
                if iri in subjects:
                    found.setdefault(iri, (file, line))
    return found


def _subjects_in(text: str) -> Iterator[tuple[str, int]]:
    prefixes = {"".join(groups[::2]): "".join(groups[1::2]) for groups in _PREFIX.findall(text)}
    base = "".join(next(iter(_BASE.findall(text)), ()))
    for number, line in enumerate(text.split("\n"), 1):
        for match in _SUBJECT.finditer(line):
            name = match[str(match.lastgroup)]
            prefix, separator, local = name.removeprefix("&").partition(";" if name.startswith("&") else ":")
            if match.lastgroup == "id":
                yield f"{base}#{name}", number
            elif separator and prefix in prefixes and match.lastgroup != "iri":
                yield prefixes[prefix] + local.replace("\\", ""), number
            else:
                yield name if separator or not base else urljoin(base, name), number
