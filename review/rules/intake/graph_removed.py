"""A named graph has no statements any more, and no new one has its name but for a date or a version."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

from ....base.findings import Affected
from ....base.wording.numbers import counted
from ...evidence.comparison import Evidence
from ...evidence.groups import Edited
from ...evidence.surroundings import NamedGraphs
from ...kinds import Kind
from ...meaning.terms import without_version
from ...thresholds import EXAMPLES, are_few_withdrawn
from ..edit import Edit, Stage


@dataclass(frozen=True, kw_only=True)
class GraphRemoved(Edit):
    kind = Kind.GRAPH_REMOVED
    stage = Stage.CAUSES
    is_aside = True
    statements: int
    graphs: NamedGraphs
    is_of_sample: bool

    @classmethod
    def detect(cls, evidence: Evidence) -> Iterator[Self]:
        if evidence.surroundings is None:
            return
        old, new = graphs = evidence.surroundings.named_graphs()
        gone = _without_successor(old.keys() - new.keys() - {""}, new.keys() - old.keys() - {""})
        statements = sum(old[name] for name in gone)
        is_another_syntax = not any(new) and old.total() - new.total() < statements / 2
        if gone and not is_another_syntax:
            yield cls(
                edited=Edited(len(gone), None, {}, tuple(gone[:EXAMPLES])),
                old=gone[0] if len(gone) == 1 else None,
                rows=[Affected(name, None) for name in gone],
                statements=statements,
                graphs=graphs,
                is_of_sample=evidence.share < 1,
            )

    def is_few(self, evidence: Evidence) -> bool:
        """Where each record has a graph of its own, a few go with their records."""
        old = self.graphs.old
        return self.edited.subjects <= len(old) / 100 and are_few_withdrawn(self.statements, old.total())

    def wording(self) -> str:
        what = (
            "The named graph {old} is gone. It" if self.old else f"{self.edited.subjects:,} named graphs are gone. They"
        )
        return f"{what} had {counted(self.statements, 'statement')}{' in the sample' if self.is_of_sample else ''}."


def _without_successor(gone: set[str], new: set[str]) -> list[str]:
    """A number in a name is a version only if no other graph that came or went differs by it alone."""
    olds, news = (Counter(map(without_version, names)) for names in (gone, new))
    return sorted(name for name in gone if not olds[without_version(name)] == news[without_version(name)] == 1)
