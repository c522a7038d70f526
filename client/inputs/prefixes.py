"""Where the names of properties come from: the common prefixes, the sources, and the user."""

import os
import re
from collections.abc import Collection, Iterable, Mapping

from ...algebra.base.errors import UsageError
from ...algebra.base.property_names import Names, is_opaque
from ...loader.extents.files import Extents
from ...loader.options import SCHEME, ReadOptions


class Naming:
    def __init__(self, prefixes: Mapping[str, str] | None, labels: str | os.PathLike[str] | None) -> None:
        self.prefixes, self._file = dict(prefixes or {}), labels
        self._labels: dict[frozenset[str], dict[str, str]] = {}
        for prefix, namespace in self.prefixes.items():
            if not re.fullmatch(r"\w[\w.-]*", prefix) or not SCHEME.match(namespace):
                raise UsageError(f"{prefix}={namespace} is no prefix. Write it like ex=http://example.org/.")

    def labels_of(self, iris: Iterable[str]) -> dict[str, str]:
        """From the user's file."""
        if self._file is None:
            return {}
        if (opaque := frozenset(filter(is_opaque, (iri.partition("<")[0] for iri in iris)))) not in self._labels:
            from ...loader.scan.labels import read_labels
            from ...loader.sources.paths import expand, local_files

            files = [file for source in expand([self._file]) for file in local_files(source, [])]
            self._labels[opaque] = read_labels(files, sorted(opaque), ReadOptions())
        return self._labels[opaque]

    def names(
        self, iris: Collection[str], stored: Iterable[Extents] = (), declared: Mapping[str, str] | None = None
    ) -> Names:
        """Later versions win over earlier ones, and the user over all."""
        prefixes, labels = dict(declared or {}), dict[str, str]()
        for known in (extents.names() for extents in stored):
            prefixes, labels = known["prefixes"] | prefixes | known["prefixes"], labels | known["labels"]
        return Names(iris, self.prefixes | prefixes | self.prefixes, labels | self.labels_of(iris))
