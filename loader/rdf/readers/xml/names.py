"""The names of elements and attributes, as expat gives them."""

from functools import lru_cache
from typing import NamedTuple

from .....base.wording.short_names import PREFIXES

RDF = PREFIXES["rdf"]
XML = "http://www.w3.org/XML/1998/namespace"
SEPARATOR = "\x01"  # between a name's namespace, local part and prefix; XML allows it nowhere


class Name(NamedTuple):
    """A name's parts. The namespace and the prefix are empty if it has none."""

    namespace: str
    local: str
    prefix: str

    @property
    def written(self) -> str:
        """As the document has it."""
        return f"{self.prefix}:{self.local}" if self.prefix else self.local


@lru_cache(maxsize=4096)
def name_of(joined: str) -> Name:
    """The parts of what expat gives."""
    if SEPARATOR not in joined:
        return Name("", joined, "")
    namespace, local, *prefix = joined.split(SEPARATOR)
    return Name(namespace, local, "".join(prefix))
