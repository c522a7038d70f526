"""Fills a finding's wording in with short names."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import replace
from itertools import islice

from ..base.findings import Finding
from ..base.wording.short_names import UNTYPED, Names
from .kinds import Kind
from .thresholds import CLASSES_IN_A_SENTENCE

_NAMING_NO_TERMS = (Kind.NAMESPACE_MOVED.label, Kind.LANGUAGE_LOST.label, Kind.GRAPH_REMOVED.label)


def with_names(
    findings: Collection[Finding], vocabulary: Iterable[str], names_of: Callable[[Collection[str]], Names]
) -> list[Finding]:
    """The findings with their sentences. A short name is one that nothing else in `vocabulary`, or in them, has."""
    names = names_of({*vocabulary, *(term for finding in findings for term in terms_of(finding))})
    return [with_sentence(finding, names) for finding in findings]


def terms_of(finding: Finding) -> list[str]:
    """The properties, classes and kinds that a sentence may name. Namespaces, languages and graphs are none."""
    replaced = () if finding.kind in _NAMING_NO_TERMS else (finding.old, finding.new)
    terms = (finding.of_class, finding.property, *replaced, *_leading_classes(finding))
    return [term for term in terms if term is not None and term != UNTYPED]


def with_sentence(finding: Finding, names: Names) -> Finding:
    """The finding with its sentence, and with the short names of what it mentions."""
    short_names = {iri: names.short(iri) for iri in finding.examples}
    short_names |= {iri: names.readable(iri) for iri in terms_of(finding)}
    with_names = replace(finding, short_names=short_names)
    return replace(with_names, sentence=marked_up(with_names, str))


def marked_up(finding: Finding, quote: Callable[[str], str]) -> str:
    """A finding's sentence, with each name passed through `quote`. The rest has no character that needs escaping."""

    def spelled(iri: str | None) -> str:
        return "" if iri is None else quote(finding.short_names.get(iri, iri))

    return finding.wording.format(
        of_class=spelled(finding.of_class),
        property=spelled(finding.property),
        old=spelled(finding.old),
        new=spelled(finding.new),
        classes=list(map(spelled, _leading_classes(finding))),
    )


def example_names(finding: Finding) -> list[str]:
    """A finding's examples by their short names."""
    return [finding.short_names.get(iri, iri) for iri in finding.examples]


def _leading_classes(finding: Finding) -> list[str]:
    return list(islice(finding.classes, CLASSES_IN_A_SENTENCE))
