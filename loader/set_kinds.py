"""Which attributes make up a subject's set. By default they are its properties.

Other attributes are spelled with characters that no stored IRI has:

    IRI<^>        the subject is the object of this property
    IRI<=VALUE>   it has this value for the property: an IRI, or a literal in quotes
    IRI<+>        it has more than one value for the property; IRI<^><+> likewise
"""

import json
from collections.abc import Collection, Iterable, Mapping
from dataclasses import asdict, dataclass, fields

from ..base.errors import UsageError
from ..base.wording.short_names import MANY, expansions

MANY_MARK = f"<{MANY}>"
OPTIONS_WITH_NAMES = ("values", "include", "exclude")


@dataclass(frozen=True, kw_only=True)
class SetKind:
    """The options that choose which attributes make up a subject's set.

    `direction` says whether outgoing properties count, incoming ones or both. `values` holds the properties whose
    values count too. With `multiplicity`, it counts whether a property has more than one value. `include` and `exclude`
    hold properties, and namespaces that end in / # : or *.
    """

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
        for option in OPTIONS_WITH_NAMES:
            object.__setattr__(self, option, _sorted_iris(getattr(self, option)))

    @property
    def needs_objects(self) -> bool:
        """Whether a set depends on the objects of statements, and not on their subjects and predicates alone."""
        return self.direction != "out" or bool(self.values) or self.multiplicity

    def admits(self, iri: str) -> bool:
        """Whether a property passes `include` and `exclude`."""
        if self.include and not _matches_any(iri, self.include):
            return False
        return not _matches_any(iri, self.exclude)

    def unmatched(self, iris: Collection[str]) -> list[str]:
        """The properties and namespaces in the options that match none of these IRIs.

        A name may stand for both an http and an https IRI, so a match under either scheme counts for both.
        """
        patterns = {*self.values, *self.include, *self.exclude}
        matched = set()
        for pattern in patterns:
            if any(_matches(iri, pattern) for iri in iris):
                matched.add(_without_scheme(pattern))
        return sorted(pattern for pattern in patterns if _without_scheme(pattern) not in matched)

    def to_json(self) -> str | None:
        """The kind as JSON, as it is stored with a graph. None for the default kind."""
        return None if self == SetKind() else json.dumps(asdict(self))

    @classmethod
    def from_json(cls, text: str | None) -> "SetKind":
        """The kind that `to_json` wrote."""
        stored = json.loads(text or "{}")
        iris_of_option = {option: stored.pop(option, ()) for option in OPTIONS_WITH_NAMES}
        return cls(**stored).with_iris(iris_of_option)

    def with_iris(self, iris_of_option: Mapping[str, Iterable[str]]) -> "SetKind":
        """The kind with other properties for some options. They are IRIs, even if they look like prefixed names."""
        options = asdict(self)
        for option in OPTIONS_WITH_NAMES:
            options[option] = [f"<{iri}>" for iri in iris_of_option.get(option, options[option])]
        return SetKind(**options)

    def usually_has(self, option: str, names: Iterable[str]) -> bool:
        """Whether an option has just these names, if they are read by the common prefixes."""
        try:
            return bool(getattr(self, option) == _sorted_iris(names))
        except UsageError:
            return False

    def refusal_of_another(self) -> UsageError:
        """The error for a load that asks for another kind of set, where its graph has this one."""
        return UsageError(
            f"This graph's first load fixed its kind of set: {self.as_options()}. "
            "Leave those options out, or load into another --graph."
        )

    def as_options(self) -> str:
        """The command-line options that choose this kind, for a message."""
        options = []
        for field in fields(self):
            value = getattr(self, field.name)
            if value == field.default:
                continue
            if value is True:
                options.append(f"--{field.name}")
            elif isinstance(value, tuple):
                options += [f"--{field.name} {item}" for item in value]
            else:
                options.append(f"--{field.name} {value}")
        return " ".join(options) or "the default, of outgoing properties"


def many_valued(attribute: str) -> str:
    """The attribute which says that a subject has this one with more than one value."""
    return attribute + MANY_MARK


def _sorted_iris(names: str | Iterable[str]) -> tuple[str, ...]:
    """All the IRIs that one name or several may stand for, each once."""
    if isinstance(names, str):
        names = [names]
    iris = {iri for name in names for iri in expansions(name)}
    return tuple(sorted(iris))


def _matches_any(iri: str, patterns: tuple[str, ...]) -> bool:
    return any(_matches(iri, pattern) for pattern in patterns)


def _matches(iri: str, pattern: str) -> bool:
    """Whether the IRI is the property, or is in the namespace, that the pattern names."""
    if pattern.endswith(("/", "#", ":", "*")):
        return iri.startswith(pattern.removesuffix("*"))
    return iri == pattern


def _without_scheme(iri: str) -> str:
    return iri.partition(":")[2]
