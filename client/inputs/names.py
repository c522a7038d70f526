"""Checks the names that users give: of graphs, versions and datasets, and of RDF terms."""

import re
from collections.abc import Mapping

from ...algebra.base.errors import UsageError
from ...algebra.base.property_names import PREFIXES, expansions

LONGEST_NAME = 200


def checked_name(kind: str, name: str) -> str:
    if not name.strip() or len(name) > LONGEST_NAME or re.search(r"[\x00-\x1f\x7f\ud800-\udfff]", name):
        raise UsageError(
            f"{name[:60]!r} cannot name a {kind}. Give 1 to {LONGEST_NAME} characters, none of them a control."
        )
    return name


def term_readings(text: str, prefixes: Mapping[str, str]) -> list[str]:
    """The spelled terms that a term of N-Triples, a bare IRI or a prefixed name may stand for."""
    from ...loader.rdf.ntriples import NotAStatement
    from ...loader.rdf.terms import statement

    if typed := re.fullmatch(r'(".*"\^\^)([^<"][^"]*)', text, re.DOTALL):
        written = [typed[1] + datatype for datatype in term_readings(typed[2], prefixes)]
    elif text.startswith(("<", '"', "_:")):
        written = [text]
    else:
        prefix, colon, local = text.partition(":")
        if colon and prefix in prefixes and not local.startswith("//"):
            written = [f"<{prefixes[prefix]}{local}>"]
        elif colon and (prefix in PREFIXES or local.startswith("/") or prefix in ("urn", "tag")):
            written = [f"<{iri}>" for iri in expansions(text)]
        else:
            raise UsageError(
                f"{text!r} is no IRI, and has no known prefix. Write an IRI as <...> and a literal in double quotes, "
                "or declare the prefix with --prefix."
            )
    try:
        read = [statement(f"<a:> <a:> {one} .".encode(errors="surrogateescape"), None) for one in written]
    except (NotAStatement, UnicodeError):
        read = []
    if not (terms := [one[2] for one in read if one and not one[3]]):
        raise UsageError(f'{text!r} is not a term. Write it as in N-Triples, like <http://example.org/a> or "a"@en.')
    return terms
