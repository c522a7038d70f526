"""Puts both versions' vocabularies together, from the changed subjects and an outline of the new version."""

from collections import Counter

from ...loader.statements import Graph, is_blank
from ..evidence.revisions import own_statements
from ..vocabulary.terms import Choices, Outline, Vocabulary, count_by_namespace
from .changed import ChangedSubjects


class Vocabularies:
    """The `new` version's vocabulary, and on demand the old one's. Without an outline, they have only what changed."""

    def __init__(self, changed: ChangedSubjects, outline: Outline | None, choices: Choices) -> None:
        self._choices = choices
        self._unchanged: dict[str, Graph] = {}
        self._sizes: Counter[str] | None = None
        now = _homes(changed.new)
        if outline is not None:
            named = (subject for subject in outline.graph if not is_blank(subject))
            self._unchanged = {subject: outline.graph for subject in named if subject not in now}
            self._sizes = None if outline.sizes is None else outline.sizes - count_by_namespace(now)
        self.new = Vocabulary(self._unchanged | now, outline and outline.sizes, choices)

    def old(self, changed: ChangedSubjects) -> Vocabulary:
        """The old version's vocabulary, with any renames that have been applied to these subjects."""
        before = _homes(changed.old)
        sizes = None if self._sizes is None else self._sizes + count_by_namespace(before)
        return Vocabulary(self._unchanged | before, sizes, self._choices)


def _homes(graph: Graph) -> dict[str, Graph]:
    return {subject: graph for subject in graph if not is_blank(subject) and own_statements(graph[subject])}
