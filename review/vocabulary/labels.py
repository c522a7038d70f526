"""Finds what a subject is called, and how it is defined."""

from collections.abc import Iterable

from ...loader.rdf.terms import language_of
from ...loader.statements import Description, Graph
from .roles import Role, properties_for
from .values import text_of


def label_of(description: Description) -> str | None:
    """The best label."""
    return best_text(description, Role.LABEL)


def best_text(description: Description, role: Role) -> str | None:
    """The best of the texts that have a role. An English one comes first, and then one without a language."""
    literals = [
        (_rank_of(language_of(value) or ""), place, value)
        for place, iri in enumerate(properties_for(role))
        for value in description.get(iri, ())
        if value.startswith('"')
    ]
    # Half a surrogate pair cannot be written to any file.
    return text_of(min(literals)[2]).encode(errors="replace").decode() if literals else None


def _rank_of(language: str) -> tuple[bool, bool, str]:
    return language != "en", not language.startswith("en-"), language


def labels_of(subjects: Iterable[str], old: Graph, new: Graph) -> dict[str, str]:
    """The label of each of these subjects that has one: in the new version, or else in the old."""
    labels = {subject: label_of(new.get(subject, {})) or label_of(old.get(subject, {})) for subject in subjects}
    return {subject: label for subject, label in labels.items() if label}
