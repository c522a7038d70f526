"""Finds and reads a project's settings, in kglattice.toml or under [tool.kglattice] in pyproject.toml."""

import os
import reprlib
import tomllib
from collections.abc import Collection
from pathlib import Path
from typing import Any, NoReturn

from ...base.errors import InputError
from ...base.findings import SEVERITIES
from ...base.wording.near_misses import did_you_mean, similar_words
from ..kinds import KINDS
from ..settings import Settings
from ..vocabulary.roles import NAMESPACES, Role, iris
from ..vocabulary.terms import Choices

_OWN_FILE = "kglattice.toml"
_SHARED_FILE = "pyproject.toml"
_KEYS = ("severity", "ignore", "namespaces", "roles", "records", "prefixes")
_IGNORABLE = ("kinds", "properties", "subjects")
_ROLES = {
    name: Role[name.upper()]
    for name in [
        "label",
        "definition",
        "note",
        "mapping",
        "parent",
        "domain",
        "range",
        "deprecation",
        "successor",
        "predecessor",
        "version",
    ]
}


def settings_for(path: str | os.PathLike[str] | None, *, records: bool = False, search: bool = False) -> Settings:
    """The settings in a file. Without one, `search` finds any for the working folder. `records` overrules them."""
    if path is None and search:
        path = _nearest()
    settings = Settings() if path is None else _Reader(Path(path)).settings()
    return settings.with_records() if records else settings


def _nearest() -> Path | None:
    """In the working folder or the nearest above it, up to the top of a repository."""
    for levels, folder in enumerate((Path.cwd(), *Path.cwd().parents)):
        relative = Path(*[".."] * levels)
        if (folder / _OWN_FILE).is_file():
            return relative / _OWN_FILE
        shared = folder / _SHARED_FILE
        if shared.is_file() and b"kglattice" in shared.read_bytes() and _table_in(shared) is not None:
            return relative / _SHARED_FILE
        if (folder / ".git").exists():
            break
    return None


def _table_in(path: Path) -> Any:
    try:
        document = tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except OSError as error:
        raise InputError(f"Cannot read the settings {path}: {error.strerror}. Check the path.") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"The settings {path} are not TOML in UTF-8: {error}. Mend them.") from None
    if path.name != _SHARED_FILE:
        return document
    tools = document.get("tool")
    return tools.get("kglattice") if isinstance(tools, dict) else None


class _Reader:
    """Refuses whatever it does not understand, since a gate must not run on other settings than were meant."""

    def __init__(self, path: Path) -> None:
        self._path = path
        table = _table_in(path)
        if table is None:
            self._refuse("it has no [tool.kglattice]. Add that, or name another file.")
        self._top = self._table(table, "", _KEYS)
        self._prefixes = self._table(self._top.get("prefixes", {}), "prefixes", None)
        for prefix, namespace in self._prefixes.items():
            self._texts([namespace], f"prefixes.{prefix}")

    def settings(self) -> Settings:
        severities = self._table(self._top.get("severity", {}), "severity", KINDS)
        for kind, severity in severities.items():
            self._check_among(severity, SEVERITIES, f"the severity of {kind}")
        ignored = self._table(self._top.get("ignore", {}), "ignore", _IGNORABLE)
        kinds = self._texts(ignored.get("kinds", []), "ignore.kinds")
        for kind in kinds:
            self._check_among(kind, KINDS, "a kind in ignore.kinds")
        roles = self._table(self._top.get("roles", {}), "roles", _ROLES)
        records = self._top.get("records")
        if not isinstance(records, bool | None):
            self._refuse(f"records is {reprlib.repr(records)}. Give true or false, without quotes.")
        return Settings(
            source=str(self._path),
            severities=severities,
            ignored_kinds=kinds,
            ignored_properties=self._iris(ignored.get("properties", []), "ignore.properties"),
            ignored_subjects=self._iris(ignored.get("subjects", []), "ignore.subjects"),
            roles={_ROLES[role]: self._iris(names, f"roles.{role}") for role, names in roles.items()},
            choices=Choices(self._iris(self._top.get("namespaces", []), "namespaces"), records),
        )

    def _table(self, table: Any, name: str, keys: Collection[str] | None) -> dict[str, Any]:
        if not isinstance(table, dict):
            self._refuse(
                f"{name or 'tool.kglattice'} is {reprlib.repr(table)}. Make it a table, under a heading in brackets."
            )
        for key in table if keys is not None else ():
            self._check_among(key, keys or (), f"a key of [{name}]" if name else "a key")
        return table

    def _check_among(self, value: object, known: Collection[str], what: str) -> None:
        if not isinstance(value, str) or value not in known:
            remedy = (
                did_you_mean(similar_words(value if isinstance(value, str) else "", known))
                or f" Choose among {', '.join(known)}."
            )
            self._refuse(f"{reprlib.repr(value)} cannot be {what}.{remedy}")

    def _texts(self, values: Any, name: str) -> list[str]:
        if not isinstance(values, list) or not all(isinstance(value, str) and value for value in values):
            self._refuse(f"{name} has {reprlib.repr(values)}. Give text in quotes, and a list in brackets.")
        return values

    def _iris(self, names: Any, key: str) -> list[str]:
        return [iri for name in self._texts(names, key) for iri in self._expanded(name, key)]

    def _expanded(self, name: str, key: str) -> list[str]:
        if name.startswith("<") and name.endswith(">"):
            return [name[1:-1]]
        prefix, colon, local = name.partition(":")
        if colon and (local.startswith("//") or prefix in ("urn", "tag")):
            return [name]
        if colon and prefix in self._prefixes:
            return [self._prefixes[prefix] + local]
        if not colon or prefix not in NAMESPACES or name.split() != [name]:
            self._refuse(f"{key} has {name!r}, which is no IRI. Give the whole IRI, or add its prefix to [prefixes].")
        return iris(name)

    def _refuse(self, fault: str) -> NoReturn:
        raise InputError(f"In {self._path}, {fault}")
