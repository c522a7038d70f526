"""Where the names of properties come from: the common prefixes, the sources, and the user."""

import os
import re
from collections.abc import Collection, Iterable, Mapping
from typing import Protocol

from ..base.errors import UsageError
from ..base.wording.short_names import Names, is_opaque
from .options import SCHEME, ReadOptions


class KnowsNames(Protocol):
    """A version that has been read, such as its extents."""

    def names(self) -> dict[str, dict[str, str]]:
        """Its "prefixes" and its "labels"."""


class Naming:
    """The prefixes and the RDF file of labels that the user gave, from which short names of properties are made."""

    def __init__(self, prefixes: Mapping[str, str] | None = None, labels: str | os.PathLike[str] | None = None) -> None:
        self.prefixes = dict(prefixes or {})
        self._labels_file = labels
        self._labels_cache: dict[frozenset[str], dict[str, str]] = {}
        for prefix, namespace in self.prefixes.items():
            if not re.fullmatch(r"\w[\w.-]*", prefix) or not SCHEME.match(namespace):
                raise UsageError(f"{prefix}={namespace} is no prefix. Write it like ex=http://example.org/.")

    def labels_of(self, iris: Iterable[str]) -> dict[str, str]:
        """The labels that the user's file has for the opaque ones among these properties, by IRI."""
        if self._labels_file is None:
            return {}
        # Other kinds of set put a mark after the IRI, as in IRI<^>.
        unmarked = (iri.partition("<")[0] for iri in iris)
        opaque = frozenset(filter(is_opaque, unmarked))
        if opaque not in self._labels_cache:
            self._labels_cache[opaque] = _read_labels(self._labels_file, sorted(opaque))
        return self._labels_cache[opaque]

    def names(
        self,
        iris: Collection[str],
        stored: Iterable[KnowsNames] = (),
        declared: Mapping[str, str] | None = None,
        noun: str = "property",
    ) -> Names:
        """The short names of these properties, or of what else `noun` calls them.

        Prefixes come from those `declared` by a source, from the `stored` versions, oldest first, and from the user.
        Each wins over those before it. Labels come from the last two.
        """
        prefixes = dict(declared or {})
        labels: dict[str, str] = {}
        for extents in stored:
            remembered = extents.names()
            prefixes = _overridden(prefixes, remembered["prefixes"])
            labels |= remembered["labels"]
        return Names(iris, _overridden(prefixes, self.prefixes), labels | self.labels_of(iris), noun)


def _overridden(prefixes: dict[str, str], preferred: dict[str, str]) -> dict[str, str]:
    """Merge prefixes. The preferred ones keep their namespaces, and come first, to win where two share a namespace."""
    return preferred | {prefix: namespace for prefix, namespace in prefixes.items() if prefix not in preferred}


def _read_labels(path: str | os.PathLike[str], iris: list[str]) -> dict[str, str]:
    # The RDF readers are slow to import, and few commands are given a file of labels.
    from .scan.labels import read_labels
    from .sources.paths import expand, local_files

    files = [file for source in expand([path]) for file in local_files(source, [])]
    return read_labels(files, iris, ReadOptions())
