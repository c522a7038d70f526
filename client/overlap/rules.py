"""The rules by which an overlap's datasets are read: what counts as a link, and what as a mention."""

from collections.abc import Sequence
from typing import NamedTuple

from ...base.errors import UsageError
from ...base.wording.short_names import expansions
from ...cypher.overlap import StoredOverlap
from ...loader.rdf.ntriples import escaped
from ...loader.rdf.terms import iri_term
from ...loader.scan.statements.group_keys import SAME_AS, Mentions


class Rules(NamedTuple):
    """The predicates that are links, and whether only subjects are mentions. They hold for a whole overlap."""

    link_predicates: list[str]
    subjects_only: bool

    @classmethod
    def of(cls, stored: StoredOverlap | None, link: Sequence[str] = (), subjects_only: bool | None = None) -> "Rules":
        """The rules that a load's options give. An option that is left out is inherited from the stored overlap."""
        if stored and not link:
            link_predicates = stored.link_predicates
        else:
            link_predicates = sorted({SAME_AS, *(escaped(iri) for name in link for iri in expansions(name))})
        if subjects_only is None:
            subjects_only = stored.subjects_only if stored else False
        return cls(link_predicates, subjects_only)

    def mentions(self, dataset_count: int) -> Mentions:
        """The loader's grouping keys for sources of which so many are datasets, and the rest files of links."""
        return Mentions(tuple(map(iri_term, self.link_predicates)), self.subjects_only, dataset_count)

    def differ_from(self, stored: StoredOverlap | None) -> bool:
        """Whether an overlap is stored that was read by other rules."""
        return stored is not None and self != Rules.of(stored)

    def check_against(self, stored: StoredOverlap | None, loaded_names: Sequence[str]) -> None:
        """Refuse a change of rules, unless the load reads every stored dataset and file of links again."""
        if stored is None or not self.differ_from(stored):
            return
        left_out = [part.name for part in stored.parts if part.name not in loaded_names]
        if not left_out:
            return
        options = [f"--link {iri}" for iri in stored.link_predicates]
        if stored.subjects_only:
            options.append("--subjects-only")
        raise UsageError(
            f"The stored datasets were read with {' '.join(options)}, and {left_out[0]} is not in this load. "
            "Leave those options out, or use another --graph, or load all datasets again in one command, once any "
            "that were probed are removed."
        )
