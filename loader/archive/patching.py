"""Applies the changes of patches to the lines of a version, which stream past. Only the changes are held in memory."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import count

import numpy as np

from ...algebra.arrays.union_find import components
from ...base.wording.short_names import PREFIXES
from .blank_nodes import archived_keys, shape_and_nodes
from .patch_reader import Change

_STRING_DATATYPE = f'"^^<{PREFIXES["xsd"]}string>'
_LANGUAGE_TAG = re.compile(r'"@[^\s"]+(?=( [^\s"]+)? \.$)')


class Patching:
    """One application of some changes. Read all of `lines`, and then ask for the `misses`."""

    def __init__(self, changes: Iterable[Change]) -> None:
        self._last: dict[str, Change] = {}  # by a statement's identity
        self._awaited: dict[str, Change] = {}  # deletions of statements that must be in the version
        self._missed: list[Change] = []
        self._labels_in_version: set[str] = set()
        for change in changes:
            identity = _identity(_line_of(change.terms))
            earlier = self._last.get(identity)
            if not change.is_addition and earlier is None:
                self._awaited[identity] = change
            elif not change.is_addition and earlier is not None and not earlier.is_addition:
                self._missed.append(change)
            self._last[identity] = change

    def lines(self, version: Callable[[], Iterator[bytes]]) -> Iterator[bytes]:
        """The patched version, from a function that gives the old one as chunks of whole lines."""
        labels = {node for change in self._last.values() for node in _blank_nodes(change)}
        if labels:
            self._find_blank_nodes(version(), labels)
        subjects = {identity.partition(" ")[0].encode() for identity in self._last}
        for chunk in version():
            lines = chunk.split(b"\n")[:-1]
            kept = [line for line in lines if line[: line.index(b" ")] not in subjects or self._stays(line.decode())]
            yield b"\n".join([*kept, b""])
        yield "".join(_line_of(change.terms) + "\n" for change in self._last.values() if change.is_addition).encode()

    def misses(self) -> list[Change]:
        """The deletions of statements that were not there."""
        return [*self._awaited.values(), *self._missed]

    def _stays(self, line: str) -> bool:
        """Whether a line of the old version is kept as it is. One that is added again gives way to the new spelling."""
        identity = _identity(line)
        self._awaited.pop(identity, None)
        return identity not in self._last

    def _find_blank_nodes(self, version: Iterator[bytes], labels: set[str]) -> None:
        """An archive has labels of its own. So where a whole structure is deleted under others, those are put in."""
        structures = _structures([change for change in self._awaited.values() if _blank_nodes(change)])
        wanted = labels | {_first_label(structure, copy=1) for structure in structures}
        stems = {label.rpartition("n")[0] for label in wanted}
        for chunk in version:
            found = (label.decode() for label in set(re.findall(rb"_:[^\s]+", chunk)))
            self._labels_in_version |= {label for label in found if label.rpartition("n")[0] in stems}
        taken: set[str] = set()
        for structure in structures:
            if self._labels_in_version.intersection(_blank_nodes(structure[0])):
                continue
            copy = next(copy for copy in count(1) if _first_label(structure, copy) not in taken)
            if _first_label(structure, copy) in self._labels_in_version:
                taken.add(_first_label(structure, copy))
                self._relabel(structure, copy)

    def _relabel(self, structure: Sequence[Change], copy: int) -> None:
        for change in structure:
            identity = _identity(_line_of(change.terms))
            del self._awaited[identity]
            if not self._last[identity].is_addition:
                del self._last[identity]
        for terms in _archived_terms(structure, copy):
            deletion = Change(is_addition=False, terms=terms, where=structure[0].where)
            self._last.setdefault(_identity(_line_of(terms)), deletion)


def _line_of(terms: Sequence[str]) -> str:
    return " ".join(filter(None, terms)) + " ."


def _identity(line: str) -> str:
    """What is the same for all spellings of a statement: with or without xsd:string, and with a tag in any case."""
    return _LANGUAGE_TAG.sub(lambda tag: tag[0].lower(), line.replace(_STRING_DATATYPE, '"'))


def _blank_nodes(change: Change) -> list[str]:
    return [node for term in change.terms if "_:" in term for node in shape_and_nodes(term)[1]]


def _structures(changes: Sequence[Change]) -> list[list[Change]]:
    """The changes in groups that blank nodes tie together."""
    numbers: dict[str, int] = defaultdict(count().__next__)
    nodes = [[numbers[node] for node in _blank_nodes(change)] for change in changes]
    ties = np.array([(own[0], other) for own in nodes for other in own], np.int32).reshape(-1, 2)
    group_of = components(len(numbers), ties[:, 0].copy(), ties[:, 1].copy())
    groups = defaultdict(list)
    for change, own in zip(changes, nodes, strict=True):
        groups[group_of[own[0]]].append(change)
    return list(groups.values())


def _archived_terms(structure: Sequence[Change], copy: int) -> list[tuple[str, ...]]:
    return [tuple(key.split("\t")) for key in archived_keys(["\t".join(change.terms) for change in structure], copy)]


def _first_label(structure: Sequence[Change], copy: int) -> str:
    """One of the labels that an archive gives to the `copy`th structure like this one."""
    return _blank_nodes(Change(False, _archived_terms(structure, copy)[0], ""))[0]
