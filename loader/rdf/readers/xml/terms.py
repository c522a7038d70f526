"""Spells the terms of one RDF/XML text, and under --strict checks them."""

import re
import secrets
from collections.abc import Callable
from functools import lru_cache
from itertools import count

from pyoxigraph import Literal

from ....options import SCHEME, is_iri
from ...ntriples import resolved
from ..parsing import Text
from ..spelling import blank_term, iri_term, literal_term

_NAME_START = (
    r"A-Z_a-z\xc0-\xd6\xd8-\xf6\xf8-\u02ff\u0370-\u037d\u037f-\u1fff\u200c\u200d\u2070-\u218f"
    r"\u2c00-\u2fef\u3001-\ud7ff\uf900-\ufdcf\ufdf0-\ufffd\U00010000-\U000effff"
)
_NCNAME = re.compile(rf"[{_NAME_START}][{_NAME_START}0-9.\xb7\u0300-\u036f\u203f\u2040-]*")


@lru_cache(maxsize=4096)
def absolute(reference: str, base: str) -> str:
    """The IRI that a reference stands for."""
    return reference if SCHEME.match(reference) else resolved(reference, base)


class Terms:
    """`invalid` makes the error for a cause."""

    def __init__(self, text: Text, strict: bool, warnings: list[str], invalid: Callable[[str], Exception]) -> None:
        self._name = text.name
        self._strict = strict
        self._warnings = warnings
        self._invalid = invalid
        self._token = secrets.token_hex(12)
        self._label_start = self._token if text.fresh_labels else ""
        self._numbers = count()
        self._ids: set[str] = set()

    def iri(self, reference: str, base: str) -> str:
        """An IRI, resolved."""
        return iri_term(self._checked(reference, base))

    def of_id(self, name: str, base: str) -> str:
        """The IRI that an rdf:ID makes."""
        term = self.iri(f"#{name}", base)
        if self._strict:
            self._check_name("rdf:ID", name)
            if term in self._ids:
                raise self._invalid(f"the rdf:ID {name} stands twice")
            self._ids.add(term)
        return term

    def labelled(self, label: str) -> str:
        """The blank node of an rdf:nodeID."""
        if self._strict:
            self._check_name("rdf:nodeID", label)
        return blank_term(self._label_start + label)

    def new_blank_node(self) -> str:
        """A blank node that no label can name."""
        return f"_:n{next(self._numbers)}x{self._token}"

    def literal(self, text: str, language: str, datatype: str | None, base: str) -> str:
        """A literal. With a datatype it has no language."""
        if datatype is not None:
            return literal_term(text, None, self._checked(datatype, base), self._name, self._warnings)
        if language and self._strict:
            try:
                Literal("", language=language.partition("--")[0])
            except ValueError:
                raise self._invalid(f"{language!r} is no language tag") from None
        return literal_term(text, language, None, self._name, self._warnings)

    def _checked(self, reference: str, base: str) -> str:
        iri = absolute(reference, base)
        if self._strict and not is_iri(iri):
            raise self._invalid(f"{reference!r} is not a valid IRI")
        return iri

    def _check_name(self, attribute: str, name: str) -> None:
        if not _NCNAME.fullmatch(name):
            raise self._invalid(f"the {attribute} {name!r} is no XML name")
