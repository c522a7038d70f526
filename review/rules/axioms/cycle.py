"""A new parent makes a term its own ancestor. A class may be its own direct subclass."""

from collections.abc import Iterator
from typing import Self

from ....base.wording.numbers import counted
from ...evidence.comparison import Evidence
from ...evidence.revisions import Statements
from ...kinds import Kind
from ...vocabulary.roles import Role, properties_for
from ...vocabulary.values import link_of
from ..edit import Stage
from ..of_terms import StatementEdit, by_property


class HierarchyCycle(StatementEdit):
    kind = Kind.HIERARCHY_CYCLE
    stage = Stage.CAUSES

    @classmethod
    def find(cls, evidence: Evidence, statements: Statements) -> Iterator[Self]:
        terms = statements.terms
        properties = {*properties_for(Role.PARENT), *properties_for(Role.CHILD)}
        gains = (change for change in statements.changes if change.property in properties and not change.path)
        closing = []
        for iri, rows in by_property(change for change in gains if link_of(change.new)).items():
            cycles = terms.new.hierarchy(iri).cycles_above(row.subject for row in rows)
            earlier = terms.old.hierarchy(iri).cycles_above(term for cycle in cycles for term in cycle)
            cycle_of = {term: number for number, cycle in enumerate(cycles) if cycle not in earlier for term in cycle}
            closing += [row for row in rows if cycle_of.get(row.subject, -1) == cycle_of.get(str(link_of(row.new)))]
        yield cls.of(evidence, closing)

    def wording(self) -> str:
        return f"{counted(len(self.rows), 'new link')} made a cycle in the hierarchy."
