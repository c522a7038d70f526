"""Which attributes make up a subject's set. By default they are its properties.

Other attributes are spelled with characters that no stored IRI has:

    IRI<^>        the subject is the object of this property
    IRI<=VALUE>   it has this value for the property: an IRI, or a literal in quotes
    IRI<+>        it has more than one value for the property; IRI<^><+> likewise
"""

import json
from collections.abc import Collection, Iterator
from dataclasses import asdict, dataclass, fields

from ..algebra.base.errors import UsageError
from ..algebra.base.property_names import INCOMING, MANY, expansions


@dataclass(frozen=True, kw_only=True)
class SetKind:
    """`values` holds properties. `include` and `exclude` hold properties, and namespaces that end in / # : or *."""

    direction: str = "out"
    values: tuple[str, ...] = ()
    multiplicity: bool = False
    include: tuple[str, ...] = ()
    exclude: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if self.direction not in ("out", "in", "both"):
            raise UsageError(f"There is no direction {self.direction!r}. Choose out, in or both.")
        if self.values and self.direction == "in":
            raise UsageError("Values belong to outgoing properties. Choose --direction out or both.")
        for name in ("values", "include", "exclude"):
            given = getattr(self, name)
            iris = {iri for one in ([given] if isinstance(given, str) else given) for iri in expansions(one)}
            object.__setattr__(self, name, tuple(sorted(iris)))

    @property
    def needs_objects(self) -> bool:
        return self.direction != "out" or bool(self.values) or self.multiplicity

    def admits(self, iri: str) -> bool:
        return (not self.include or _listed(iri, self.include)) and not _listed(iri, self.exclude)

    def unmatched(self, iris: Collection[str]) -> list[str]:
        """The given properties and namespaces that are none of these, under either scheme."""
        given = {*self.values, *self.include, *self.exclude}
        met = {one.partition(":")[2] for one in given if any(_listed(iri, (one,)) for iri in iris)}
        return sorted(one for one in given if one.partition(":")[2] not in met)

    def attributes(self, subject: str, predicate: str, value: str, is_literal: bool) -> Iterator[tuple[str, str, str]]:
        """(owner, attribute, the term at the other end) for one statement. The last is empty for a value."""
        if self.direction != "in":
            yield subject, predicate, value
            if predicate in self.values and not value.startswith("_:"):
                yield subject, f"{predicate}<={value}>", ""
        if self.direction != "out" and not is_literal:
            yield value, f"{predicate}<{INCOMING}>", subject

    def to_json(self) -> str | None:
        """None for the default kind."""
        return None if self == SetKind() else json.dumps(asdict(self))

    @classmethod
    def from_json(cls, text: str | None) -> "SetKind":
        return cls(**json.loads(text or "{}"))

    def as_options(self) -> str:
        words = []
        for field in fields(self):
            if (value := getattr(self, field.name)) != field.default:
                each = value if isinstance(value, tuple) else [value]
                words += [f"--{field.name}" + ("" if one is True else f" {one}") for one in each]
        return " ".join(words) or "the default, of outgoing properties"


def many(attribute: str) -> str:
    return f"{attribute}<{MANY}>"


def _listed(iri: str, patterns: tuple[str, ...]) -> bool:
    return any(iri.startswith(p.removesuffix("*")) if p.endswith(("/", "#", ":", "*")) else iri == p for p in patterns)
