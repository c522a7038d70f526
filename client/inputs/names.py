"""Checks the names that users give: of graphs, versions and datasets, of RDF terms, and of files to write RDF to."""

import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import BinaryIO

from ...base.errors import UsageError
from ...base.wording.short_names import PREFIXES, expansions
from ...loader.syntaxes import COMPRESSION_SUFFIXES, FORMATS

LONGEST_NAME = 200
_CONTROL_OR_SURROGATE = re.compile(r"[\x00-\x1f\x7f\ud800-\udfff]")
# A literal whose datatype is not in angle brackets, such as "1"^^xsd:int.
_LITERAL_WITH_BARE_DATATYPE = re.compile(r'(?P<literal>".*"\^\^)(?P<datatype>[^<"][^"]*)', re.DOTALL)

# The extensions from which a reader would expect a certain syntax or container.
_MEANINGFUL_SUFFIXES = {*FORMATS, *COMPRESSION_SUFFIXES, "xml", "json", "zip", "tar", "tgz"}


def checked_name(kind: str, name: str) -> str:
    """Return `name`, unless it is blank, too long or has a control character. `kind` says what it names."""
    if not name.strip() or len(name) > LONGEST_NAME or _CONTROL_OR_SURROGATE.search(name):
        raise UsageError(
            f"{name[:60]!r} cannot name a {kind}. Give 1 to {LONGEST_NAME} characters, none of them a control."
        )
    return name


def term_readings(text: str, prefixes: Mapping[str, str]) -> list[str]:
    """The terms that a term of N-Triples, a bare IRI or a prefixed name may stand for, spelled as they are stored.

    There can be several, since a common prefix may have more than one namespace.
    """
    terms = _stored_spellings(_in_ntriples(text, prefixes))
    if not terms:
        raise UsageError(f'{text!r} is not a term. Write it as in N-Triples, like <http://example.org/a> or "a"@en.')
    return terms


def _in_ntriples(text: str, prefixes: Mapping[str, str]) -> list[str]:
    """The ways to write a term in full, with prefixes expanded and IRIs in angle brackets."""
    typed = _LITERAL_WITH_BARE_DATATYPE.fullmatch(text)
    if typed:
        return [typed["literal"] + datatype for datatype in term_readings(typed["datatype"], prefixes)]
    if text.startswith(("<", '"', "_:")):
        return [text]
    prefix, colon, local = text.partition(":")
    if colon and prefix in prefixes and not local.startswith("//"):
        return [f"<{prefixes[prefix]}{local}>"]
    if colon and (prefix in PREFIXES or local.startswith("/") or prefix in ("urn", "tag")):
        return [f"<{iri}>" for iri in expansions(text)]
    raise UsageError(
        f"{text!r} is no IRI, and has no known prefix. Write an IRI as <...> and a literal in double quotes, "
        "or declare the prefix with --prefix."
    )


def _stored_spellings(terms: list[str]) -> list[str]:
    """Normalise terms by parsing each as the object of a triple. If any does not parse, there are none."""
    # The parser imports pyoxigraph, which the commands that only check a name do without.
    from ...loader.rdf.ntriples import NotAStatement
    from ...loader.rdf.terms import statement

    try:
        statements = [statement(f"<a:> <a:> {term} .".encode(errors="surrogateescape"), None) for term in terms]
    except (NotAStatement, UnicodeError):
        return []
    # Text that holds two terms parses as an object and a graph.
    return [spelling for _, _, spelling, graph in filter(None, statements) if not graph]


def rdf_suffix(to: str | os.PathLike[str] | BinaryIO, fitting: Sequence[str]) -> str:
    """The extension of an RDF output, such as "nt" for a.nt.gz, or "" for an open file.

    One that names a format is refused unless it is among those `fitting`, of which the refusal suggests the first two.
    """
    name = Path(to).name.lower() if isinstance(to, str | os.PathLike) else ""
    unpacked_name = re.sub(r"\.(gz|bz2|xz|zst)$", "", name)
    suffix = Path(unpacked_name).suffix.removeprefix(".")
    if suffix in _MEANINGFUL_SUFFIXES and suffix not in fitting:
        endings = " or ".join(f".{ending}" for ending in fitting[:2])
        raise UsageError(
            f"This cannot be written as .{suffix}. End the name in {endings}, and to pack it add .gz or .xz."
        )
    return suffix
