"""Relative IRIs in documents that have no base of their own.

They stay relative, so that moving a file changes nothing. A version of several documents takes each document's place
in it as the base: <#this> in trees/ash.ttl is <trees/ash.ttl#this>. Parsers want an absolute base, so they are given a
made-up one, which is taken off again in what they give.

    place           written       parsed as                       kept as
    --------------  ------------  ------------------------------  --------------
    (none)          <#this>       ROOT/~u~/.../~u~/~d~#this       <#this>
    trees/ash.ttl   <../index>    ROOT/~u~/.../~u~/index          <index>
"""

import re
from functools import lru_cache
from urllib.parse import quote

from .ntriples import resolved

_SCHEME = "kglattice-5c1e9d:"
_HOST = "//5c1e9d"
_FOLDER = "~u~/"
_DEPTH = 16  # of the made-up folders, and so the most steps up that are kept
_DOCUMENT = "~d~"
_MARK = b"<" + _SCHEME.encode()
_MADE_UP_IRI = re.compile(_MARK + rb"([^>]*)>")


def base_of(place: str, given_base: str | None) -> str:
    """The base for a parser. A given one that ends in a slash is the address of the version's folder."""
    if given_base is not None and not (place and given_base.endswith("/")):
        return given_base
    folder = given_base or f"{_SCHEME}{_HOST}/{_FOLDER * _DEPTH}"
    path = quote(place, errors="replace") or _DOCUMENT
    return resolved(path, folder) if path.startswith("../") else folder + path


def is_made_up(iri: str) -> bool:
    """Whether an IRI from a parser was relative, with no real base."""
    return iri.startswith(_SCHEME)


def relative_again(lines: bytes) -> bytes:
    """N-Quads without the made-up base."""
    if _MARK not in lines:
        return lines
    return _MADE_UP_IRI.sub(lambda match: _relative_term(match[1]), lines)


@lru_cache(maxsize=4096)
def _relative_term(after_scheme: bytes) -> bytes:
    reference = after_scheme.decode()
    if reference.startswith(_HOST + "/"):
        path = reference.removeprefix(_HOST + "/")
        steps_up = _DEPTH
        while path.startswith(_FOLDER):
            path = path.removeprefix(_FOLDER)
            steps_up -= 1
        if steps_up == _DEPTH:
            reference = "/" + path
        elif steps_up:
            reference = "../" * steps_up + path
        elif path.startswith(_DOCUMENT):
            reference = path.removeprefix(_DOCUMENT)
        elif re.match(r"[#?]|$|[^/#?]*:", path):  # alone, it would read as the document, or as an absolute IRI
            reference = "./" + path
        else:
            reference = path
    return f"<{reference}>".encode()
