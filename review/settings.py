"""What a project has chosen about its findings. `gate/settings_file.py` reads it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from ..base.findings import Finding
from ..loader.statements import Graph
from .vocabulary.roles import Role
from .vocabulary.terms import Choices


@dataclass(frozen=True, kw_only=True)
class Settings:
    """All names are whole IRIs. An ignored property or subject that ends in "*" stands for all that start so."""

    source: str | None = None  # the file's name
    severities: Mapping[str, str] = field(default_factory=dict)  # by kind
    ignored_kinds: Sequence[str] = ()
    ignored_properties: Sequence[str] = ()
    ignored_subjects: Sequence[str] = ()
    roles: Mapping[Role, Sequence[str]] = field(default_factory=dict)
    choices: Choices = field(default_factory=Choices)

    def with_records(self) -> "Settings":
        """The settings as `--records` makes them."""
        return replace(self, choices=self.choices._replace(records=True))

    def bear_on_values(self, *, has_terms: bool) -> bool:
        """Whether they change what is found in a graph's statements, beyond how a finding is judged."""
        changes_the_terms = self.choices.records is False or (bool(self.choices.records) and has_terms)
        lists = (self.ignored_properties, self.ignored_subjects, self.roles, self.choices.namespaces)
        return changes_the_terms or any(lists)

    def judged(self, findings: Iterable[Finding]) -> list[Finding]:
        """The findings that are not ignored, with the severities that were chosen for them."""
        is_ignored_property = _Patterns(self.ignored_properties)
        return [
            replace(finding, severity=self.severities.get(finding.kind, finding.severity))
            for finding in findings
            if finding.kind not in self.ignored_kinds and not is_ignored_property(finding.property or "")
        ]

    def heeded(self, graph: Graph) -> Graph:
        """A graph without the ignored subjects, and with no values for the ignored properties."""
        if not self.ignored_properties and not self.ignored_subjects:
            return graph
        is_ignored_property = _Patterns(self.ignored_properties)
        is_ignored_subject = _Patterns(self.ignored_subjects)
        return {
            subject: {iri: values for iri, values in description.items() if not is_ignored_property(iri)}
            for subject, description in graph.items()
            if not is_ignored_subject(subject)
        }


class _Patterns:
    def __init__(self, patterns: Sequence[str]) -> None:
        self._whole = set(patterns)
        self._starts = tuple(pattern.removesuffix("*") for pattern in patterns if pattern.endswith("*"))

    def __call__(self, iri: str) -> bool:
        return iri in self._whole or (bool(iri) and iri.startswith(self._starts))
