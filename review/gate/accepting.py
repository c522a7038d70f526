"""The TOML file in which a maintainer lists the changes that are intended."""

import json
import math
import tomllib
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from ...algebra import InputError
from ...base.findings import INFO, Finding
from ...base.results.files import replacing
from ...base.wording.printable import printable
from ...base.wording.short_names import Names
from ..kinds import KINDS, Kind

_NAME_KEYS = ("class", "property", "from", "to")
_KEYS = ("kind", *_NAME_KEYS, "subjects", "reason")
_DELETED = Kind.SUBJECTS_DELETED.label
_DELETIONS = (_DELETED, Kind.SUBJECTS_RENAMED.label)
_HEADER = """\
# Intended changes, which `kglattice diff --accept` passes over. Delete the entries of those that were not intended.
# A key that is left out matches anything. `subjects` is the most that is accepted, and `reason` is free text.
"""


class Entry(NamedTuple):
    """One [[accept]] table, and its place in the file from 1."""

    number: int
    values: dict[str, Any]

    def matches(self, finding: Finding, names: Names) -> bool:
        """Whether it accepts this finding. A name may be an IRI, or have a prefix that `names` knows."""
        fields = _fields_of(finding)
        given = {key: self.values[key] for key in ("kind", *_NAME_KEYS) if key in self.values}
        same_names = all(fields[key] in (name, names.expanded(name)) for key, name in given.items())
        return same_names and finding.subjects <= self.values.get("subjects", finding.subjects)


def accepting_entries(entries: Sequence[Entry], findings: Sequence[Finding], names: Names) -> list[set[int]]:
    """For each finding, the numbers of the entries that accept it.

    An entry for deleted subjects also accepts renamed ones, since a rename is a deletion that is explained. All that
    it then accepts must be no more than its `subjects` together.
    """
    matching = [{entry.number for entry in entries if entry.matches(finding, names)} for finding in findings]
    gone = {place: each for place, each in enumerate(findings) if each.kind in _DELETIONS and each.severity != INFO}
    for entry in entries:
        if entry.values["kind"] != _DELETED or not entry.values.keys().isdisjoint(("property", "from", "to")):
            continue
        of_class = names.expanded(entry.values.get("class", ""))
        covered = {
            place: each.subjects
            for place, each in gone.items()
            if not of_class or each.classes.get(of_class) == each.subjects
        }
        is_explained = any(gone[place].kind != _DELETED for place in covered)
        if is_explained and sum(covered.values()) <= entry.values.get("subjects", math.inf):
            for place in covered:
                matching[place].add(entry.number)
    return matching


def _fields_of(finding: Finding) -> dict[str, Any]:
    """A finding's fields by their keys in the file."""
    names = (finding.of_class, finding.property, finding.old, finding.new)
    return {"kind": finding.kind, **dict(zip(_NAME_KEYS, names, strict=True)), "subjects": finding.subjects}


def read_entries(path: Path) -> list[Entry]:
    """The entries of a file. Anything in it that is not understood is refused, since it might accept too much."""
    try:
        document = tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. --write-accept drafts such a file.") from None
    except ValueError as error:
        raise InputError(f"{path} is not TOML in UTF-8: {error}. --write-accept drafts such a file.") from None
    tables = document.pop("accept", [])
    if document or not isinstance(tables, list) or not all(isinstance(table, dict) for table in tables):
        raise InputError(f"{path} has something other than [[accept]] tables. --write-accept drafts such a file.")
    entries = [Entry(number, table) for number, table in enumerate(tables, 1)]
    for entry in entries:
        fault = _fault_in(entry.values)
        if fault is not None:
            raise InputError(f"Entry {entry.number} of {path} {fault}")
    return entries


def _fault_in(values: dict[str, Any]) -> str | None:
    for key, value in values.items():
        if key not in _KEYS:
            return f"has the key {key!r}. Use only {', '.join(_KEYS)}."
        if key == "subjects" and (type(value) is not int or value < 1):
            return f"has {value!r} as its subjects. Give a whole number above 0, or leave it out."
        if key != "subjects" and not isinstance(value, str):
            return f"has {value!r} as its {key}. Give text in quotes."
    if values.get("kind") not in KINDS:
        return f"needs a kind, which is one of {', '.join(KINDS)}."
    return None


def draft(path: Path, findings: Sequence[Finding], names: Names) -> int:
    """Add an entry for each finding above info that the file does not yet accept, and return their number.

    What the file already holds is kept as it is.
    """
    entries = read_entries(path) if path.exists() else []
    text = path.read_bytes().decode() if path.exists() else _HEADER
    wanted = [finding for finding in findings if finding.severity != INFO]
    accepting = accepting_entries(entries, wanted, names)
    new = [finding for finding, matching in zip(wanted, accepting, strict=True) if not matching]
    with replacing(path) as temporary:
        temporary.write_bytes("\n".join([text, *map(_as_entry, new)]).encode())
    return len(new)


def _as_entry(finding: Finding) -> str:
    fields = _fields_of(finding)
    lines = [f"# {' '.join(printable(finding.sentence).split())}", "[[accept]]"]
    for key in ("kind", *_NAME_KEYS, "subjects"):
        if fields[key] is not None:
            # TOML reads what JSON writes, except that it wants DEL escaped too.
            value = json.dumps(fields[key], ensure_ascii=False).replace("\x7f", "\\u007f")
            lines.append(f"{key} = {value}")
    return "\n".join(lines) + "\n"
