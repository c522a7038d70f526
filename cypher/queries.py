"""The .cypher files: the library that users run too, and the statements that only kglattice needs."""

import json
import re
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from ..base.errors import UsageError

_FOLDER = Path(__file__).parent
# What opens a query that takes names, and makes it fail if the graph has none such.
_GUARD = re.compile(r"^// Cypher cannot raise an error.*? WHERE refusal IS NULL\n", re.DOTALL | re.MULTILINE)


class Query(NamedTuple):
    """A query of the library: its file's stem, the question it answers, its parameters' defaults and its text."""

    name: str
    question: str
    defaults: dict[str, Any]
    text: str

    @property
    def unguarded(self) -> str:
        """The text without its check of the names, for callers that have made sure of them, or give none."""
        return _GUARD.sub("", self.text)

    @property
    def guard(self) -> tuple[str, str] | None:
        """If it checks its names: the condition under which it fails, and the sentence that says why."""
        match = re.search(r'CASE WHEN (.*?)\s+THEN date\("kglattice: (.*?)"\)', self.text, re.DOTALL)
        return (match[1], match[2]) if match else None


@cache
def library() -> dict[str, Query]:
    """The queries in library/, by name."""
    return {path.stem: _read_query(path) for path in sorted((_FOLDER / "library").glob("*.cypher"))}


def _read_query(path: Path) -> Query:
    """The file starts with its question, and gives its parameters as a `:param` command in a comment."""
    text = path.read_text(encoding="utf-8")
    header, _, rest = text.partition("// :param ")
    cypher_map = rest.partition("\n")[0]
    json_object = re.sub(r"(?<=[{ ])(\w+): ", r'"\1": ', cypher_map)  # the same, with its keys quoted
    prose = " ".join(header.replace("//", " ").split())
    question = prose.partition("?")[0] + "?"
    return Query(path.stem, question, json.loads(json_object), text)


def parameters_from_text(query: Query | None, given: Mapping[str, str]) -> dict[str, Any]:
    """Parse parameters typed on a command line: as JSON where they are JSON, and otherwise as text.

    For a library query, each parameter's default tells its type, so that 30.0 can be a version's name.
    """
    if query is None:
        return {key: _json_or(text, fallback=text) for key, text in given.items()}
    return {key: _parse_like(query.defaults.get(key), key, text) for key, text in given.items()}


def _parse_like(default: object, key: str, text: str) -> Any:
    """Parse one parameter to the type of its default."""
    if default is None or isinstance(default, str):
        return text
    if isinstance(default, list):
        return _json_or(text, fallback=text.replace(",", " ").split())
    value = _json_or(text, fallback=text)
    # isinstance would take a bool for an int.
    if type(default) is int and not (type(value) is int and value >= 0):
        raise UsageError(f"The parameter {key} is {text!r}. Give a whole number, 0 or more.")
    return value


def _json_or(text: str, fallback: object) -> Any:
    try:
        return json.loads(text)
    except ValueError:
        return fallback


@cache
def statements(file: str) -> dict[str, str]:
    """The statements of a file in internal/, by name. Each stands under a line `// name: ...`."""
    text = (_FOLDER / "internal" / f"{file}.cypher").read_text(encoding="utf-8")
    _header, *names_and_texts = re.split(r"^// name: (\w+)\n", text, flags=re.MULTILINE)
    return dict(zip(names_and_texts[::2], names_and_texts[1::2], strict=True))
