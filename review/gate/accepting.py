"""The TOML file in which a maintainer lists the changes that are intended."""

import json
import math
import reprlib
import tomllib
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from ...algebra import InputError
from ...base.findings import INFO, NO_OWNER, Finding
from ...base.results.files import replacing
from ...base.wording.near_misses import did_you_mean, similar_words
from ...base.wording.printable import printable
from ...base.wording.short_names import Names
from ..kinds import BY_COUNTS, KINDS, Kind

_NAME_KEYS = ("class", "property", "from", "to")
_KEYS = ("kind", *_NAME_KEYS, "subjects", "reason")
_DELETED = Kind.SUBJECTS_DELETED.label
_DELETIONS = (_DELETED, Kind.SUBJECTS_RENAMED.label)
_LOSSES = (Kind.PROPERTY_LOST.label, Kind.PROPERTY_REMOVED.label, Kind.CLASS_REMOVED.label)
_MOST_NAMED = 1000  # subjects in a drafted entry
_HEADER = """\
# Intended changes, which `kglattice diff --accept` passes over. Delete the entries of those that were not intended.
# A key that is left out matches anything. `subjects` lists those that are accepted, or is their greatest number.
# `reason` is free text.
"""


class Entry(NamedTuple):
    """One [[accept]] table, and its place in the file from 1."""

    number: int
    values: dict[str, Any]

    def named(self, names: Names) -> set[str] | None:
        """The IRIs of the subjects that it lists, if it does."""
        subjects = self.values.get("subjects")
        return set(map(names.expanded, subjects)) if isinstance(subjects, list) else None

    @property
    def most(self) -> float:
        """The greatest number of subjects that it accepts, unless it lists them."""
        subjects = self.values.get("subjects")
        return subjects if isinstance(subjects, int) else math.inf

    def keys(self, names: Names) -> set[str | None]:
        """Names of which a finding has one if the entry bears on it, so that not every pair is tried. None is any."""
        telling = ("property", "class") if self.values["kind"] in _LOSSES else ("property", "from", "to")
        given = next((self.values[key] for key in telling if key in self.values), None)
        if given is None and isinstance(self.values.get("subjects"), list):
            return set(self.named(names) or ())
        given = self.values.get("class") if given is None else given
        return {None} if given is None else {given, names.expanded(given)}

    def fits(self, finding: Finding, names: Names) -> bool:
        """Whether it is about this finding, whatever the subjects. A name may have a prefix that `names` knows."""
        given = {key: (self.values[key], names.expanded(self.values[key])) for key in _NAME_KEYS if key in self.values}
        kind = self.values["kind"]
        if kind == finding.kind:
            return all(_fields_of(finding)[key] in spellings for key, spellings in given.items())
        if kind == _DELETED:  # a rename is a deletion that is explained
            is_in_class = any(finding.classes.get(iri) == finding.subjects for iri in given.get("class", ()))
            return finding.kind in _DELETIONS and (not given or (given.keys() == {"class"} and is_in_class))
        return kind in _LOSSES and _is_loss_of(finding, given.get("property") or given.get("class") or ())


def _names_in(finding: Finding) -> set[str | None]:
    """All that `Entry.keys` may have for an entry which bears on this finding."""
    found = {None, *_fields_of(finding).values(), *finding.classes, *(subjects_of(finding) or ())}
    for row in finding.affected[:1]:
        found |= {row.property, *row.path[-1:], row.old and row.old[1:-1]}
    return found


def _is_loss_of(finding: Finding, spellings: Collection[str]) -> bool:
    """Whether a finding says more exactly what it means that subjects lost a property, or left a class."""
    if finding.kind == Kind.PROPERTY_LOST.label and not {finding.property, finding.of_class}.isdisjoint(spellings):
        return True
    if KINDS[finding.kind] in BY_COUNTS or finding.kind in _DELETIONS or not finding.affected:
        return False
    terms = {f"<{name}>" for name in spellings}
    return all(
        row.new is None and (row.old in terms or not {row.property, *row.path[-1:]}.isdisjoint(spellings))
        for row in finding.affected
    )


def subjects_of(finding: Finding) -> set[str] | None:
    """The IRIs of all subjects that a finding is about, if they are known."""
    whole = {row.subject for row in finding.affected if row.old is None and row.new is None}
    subjects = whole or {row.subject for row in finding.affected}
    if not subjects and len(finding.examples) == finding.subjects:
        subjects = set(finding.examples)
    return subjects if subjects and NO_OWNER not in subjects and not finding.rows_left_out else None


class Acceptance(NamedTuple):
    """The numbers of the entries that accept a finding. Those `in_part` list only some, and leave the `others`."""

    entries: set[int]
    in_part: set[int]
    others: set[str]


def acceptances(entries: Sequence[Entry], findings: Sequence[Finding], names: Names) -> list[Acceptance]:
    """What the entries make of each finding. Several that list subjects accept it if together they list all.

    If an entry with a number accepts renamed subjects as deleted ones, all that it accepts must be no more together.
    """
    listed = {entry.number: entry.named(names) for entry in entries}
    by_name: dict[str | None, list[Entry]] = defaultdict(list)
    for entry in entries:
        for name in entry.keys(names):
            by_name[name].append(entry)
    fitting = []
    for finding in findings:
        candidates = {entry.number: entry for name in _names_in(finding) for entry in by_name.get(name, ())}
        fitting.append([entry for entry in candidates.values() if entry.fits(finding, names)])
    gone: Counter[int] = Counter()
    for finding, its_entries in zip(findings, fitting, strict=True):
        if finding.kind in _DELETIONS and finding.severity != INFO:
            gone.update({entry.number: finding.subjects for entry in its_entries})
    results = []
    for finding, its_entries in zip(findings, fitting, strict=True):
        subjects = subjects_of(finding) or set()
        naming = {entry.number for entry in its_entries if not subjects.isdisjoint(listed[entry.number] or ())}
        others = subjects.difference(*(listed[number] or () for number in naming))
        counting = set()
        for entry in its_entries:
            is_explained = entry.values["kind"] == _DELETED != finding.kind
            if (
                listed[entry.number] is None
                and (gone[entry.number] if is_explained else finding.subjects) <= entry.most
            ):
                counting.add(entry.number)
        results.append(Acceptance(counting, naming, others) if others else Acceptance(counting | naming, set(), others))
    return results


def _fields_of(finding: Finding) -> dict[str, Any]:
    """A finding's fields by their keys in the file."""
    names = (finding.of_class, finding.property, finding.old, finding.new)
    return {"kind": finding.kind, **dict(zip(_NAME_KEYS, names, strict=True))}


def read_entries(path: Path) -> list[Entry]:
    """The entries of a file. Anything in it that is not understood is refused, since it might accept too much."""
    try:
        document = tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. --write-accept drafts such a file.") from None
    except (ValueError, RecursionError) as error:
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
        is_list = isinstance(value, list) and value and all(isinstance(name, str) for name in value)
        if key == "subjects" and not is_list and (type(value) is not int or value < 1):
            return f"has {reprlib.repr(value)} as its subjects. Give a list of IRIs, or a whole number above 0."
        if key != "subjects" and not isinstance(value, str):
            return f"has {reprlib.repr(value)} as its {key}. Give text in quotes."
    if values.get("kind") not in KINDS:
        remedy = did_you_mean(similar_words(values.get("kind", ""), KINDS)) or f" The kinds are {', '.join(KINDS)}."
        return f"needs a kind that findings have.{remedy}"
    return None


def draft(path: Path, findings: Sequence[Finding], names: Names) -> int:
    """Add an entry for each finding above info that the file does not yet accept, and return their number.

    What the file already holds is kept as it is.
    """
    entries = read_entries(path) if path.exists() else []
    text = path.read_bytes().decode() if path.exists() else _HEADER
    wanted = [finding for finding in findings if finding.severity != INFO]
    judged = zip(wanted, acceptances(entries, wanted, names), strict=True)
    new = [_as_entry(finding, acceptance.others) for finding, acceptance in judged if not acceptance.entries]
    with replacing(path) as temporary:
        temporary.write_bytes("\n".join([text, *new]).encode())
    return len(new)


def _as_entry(finding: Finding, subjects: set[str]) -> str:
    """It lists the `subjects` if they are known and not too many, and otherwise has their number."""
    fields = _fields_of(finding)
    is_listed = 0 < len(subjects) <= _MOST_NAMED
    if is_listed and finding.kind != Kind.CLASS_REMOVED.label:
        fields["class"] = None  # it only follows from the subjects
    lines = [f"# {' '.join(printable(finding.sentence).split())}", "[[accept]]"]
    lines += [f"{key} = {_quoted(fields[key])}" for key in ("kind", *_NAME_KEYS) if fields[key] is not None]
    if is_listed:
        lines += ["subjects = [", *(f"    {_quoted(iri)}," for iri in sorted(subjects)), "]"]
    else:
        lines.append(f"subjects = {finding.subjects}")
    return "\n".join(lines) + "\n"


def _quoted(text: str) -> str:
    """TOML reads what JSON writes, except that it wants DEL escaped too."""
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")
