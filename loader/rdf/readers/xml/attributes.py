"""Sorts an element's attributes by what RDF/XML makes of them."""

from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from .names import RDF, XML, name_of

# The local names in RDF's namespace that are syntax, and so no class or property.
_SYNTAX = {"about", "ID", "nodeID", "resource", "datatype", "parseType", "annotation", "annotationNodeID", "version"}
_WITHDRAWN = {"aboutEach", "aboutEachPrefix", "bagID"}
RESERVED = {"RDF", *_WITHDRAWN, *_SYNTAX} - {"annotation", "annotationNodeID", "version"}
_MAY_LACK_NAMESPACE = {"about", "ID", "resource", "parseType", "type"}
_ITS = "http://www.w3.org/2005/11/its"

_IS_SYNTAX, _IS_PROPERTY, _IS_IGNORED, _IS_FORBIDDEN = range(4)


class Attributes(NamedTuple):
    """`syntax` is by local name, such as "about", "base" or "lang". `forbidden` has names as they are written."""

    syntax: dict[str, str]
    properties: list[tuple[str, str]]  # each an IRI and a value
    forbidden: list[str]


def sorted_attributes(attributes: Mapping[str, str]) -> Attributes:
    """The attributes that expat gives, without those that XML keeps for itself."""
    found = Attributes({}, [], [])
    for name, value in attributes.items():
        role, key = _role_of(name)
        if role == _IS_SYNTAX:
            found.syntax[key] = value
        elif role == _IS_PROPERTY:
            found.properties.append((key, value))
        elif role == _IS_FORBIDDEN:
            found.forbidden.append(key)
    return found


@lru_cache(maxsize=4096)
def _role_of(joined_name: str) -> tuple[int, str]:
    """An attribute's role, and what `Attributes` calls it."""
    name = name_of(joined_name)
    namespace = RDF if not name.namespace and name.local in _MAY_LACK_NAMESPACE else name.namespace
    if (namespace, name.local) in ((XML, "base"), (XML, "lang"), (_ITS, "dir")):
        return _IS_SYNTAX, name.local
    if name.written.lower().startswith("xml") or (namespace, name.local) == (_ITS, "version"):
        return _IS_IGNORED, ""
    if namespace == RDF and name.local in _SYNTAX:
        return _IS_SYNTAX, name.local
    if not namespace or (namespace == RDF and name.local in (*RESERVED, "li", "Description")):
        return _IS_FORBIDDEN, name.written
    return _IS_PROPERTY, namespace + name.local
