"""The .cypher files: the library that users run too, and the statements that only kglattice needs."""

import json
import re
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from ..algebra.base.errors import UsageError

_FOLDER = Path(__file__).parent


class Query(NamedTuple):
    name: str
    question: str
    defaults: dict[str, Any]
    text: str


@cache
def library() -> dict[str, Query]:
    """Each file starts with its question, and gives its parameters as a `:param` command in a comment."""
    queries = {}
    for path in sorted((_FOLDER / "library").glob("*.cypher")):
        text = path.read_text(encoding="utf-8")
        header, _, rest = text.partition("// :param ")
        defaults = json.loads(re.sub(r"(?<=[{ ])(\w+): ", r'"\1": ', rest.partition("\n")[0]))
        question = " ".join(header.replace("//", " ").split()).partition("?")[0] + "?"
        queries[path.stem] = Query(path.stem, question, defaults, text)
    return queries


def parameters_from_text(query: Query | None, given: Mapping[str, str]) -> dict[str, Any]:
    """Values typed on a command line. A library query's own default tells the type, so that 30.0 can be a name."""
    values: dict[str, Any] = {}
    for key, text in given.items():
        default = query.defaults.get(key) if query else ...
        try:
            values[key] = text if default is None or isinstance(default, str) else json.loads(text)
        except ValueError:
            values[key] = text.replace(",", " ").split() if isinstance(default, list) else text
        if type(default) is int and not (type(values[key]) is int and values[key] >= 0):
            raise UsageError(f"The parameter {key} is {text!r}. Give a whole number, 0 or more.")
    return values


@cache
def statements(file: str) -> dict[str, str]:
    """The statements of an internal file, each under a line `// name: ...`."""
    text = (_FOLDER / "internal" / f"{file}.cypher").read_text(encoding="utf-8")
    parts = re.split(r"^// name: (\w+)\n", text, flags=re.MULTILINE)
    return dict(zip(parts[1::2], parts[2::2], strict=True))
