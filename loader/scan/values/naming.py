"""Names the features that a scan meets, and gives each its code and its roles."""

from typing import NamedTuple

from ....base.wording.short_names import INCOMING, PREFIXES
from ...options import ReadOptions
from ...set_kinds import many_valued
from ..scanner import salted_code
from .features import CLASS, CLASS_MARK, COUNTED, DATATYPE_MARK, IN_SET, LANGUAGE_MARK, PROFILED

SUBCLASS_OF = PREFIXES["rdfs"] + "subClassOf"


class Meaning(NamedTuple):
    """A feature's code and roles. One with no roles is left out of its record."""

    code: int
    roles: int


UNUSED = Meaning(0, 0)


class FeatureNames:
    """One scanner's features. It collects their names, from which the extraction later learns what each code means.

    A property is given as it is stored, after any rewriting.
    """

    def __init__(self, options: ReadOptions, salt: bytes) -> None:
        self._options = options
        self._kind = options.kind
        self._salt = salt
        self._set_roles = IN_SET | COUNTED if self._kind.multiplicity else IN_SET
        self._meanings: dict[str, Meaning] = {}
        self._new_attributes: list[str] = []
        self._new_profile_features: list[str] = []

    def take_new(self) -> tuple[list[str], list[str]]:
        """The names that were first met since the last call: of attributes, and of the profile's own features."""
        new = self._new_attributes, self._new_profile_features
        self._new_attributes = []
        self._new_profile_features = []
        return new

    def outgoing(self, iri: str) -> Meaning:
        """The subject has this property."""
        roles = 0 if self._kind.direction == "in" else self._set_roles
        return self._attribute(iri, iri, roles | PROFILED if self._options.profile else roles)

    def incoming(self, iri: str) -> Meaning:
        """The subject is a value of this property."""
        if self._kind.direction == "out":
            return UNUSED
        return self._attribute(f"{iri}<{INCOMING}>", iri, self._set_roles)

    def value(self, iri: str, spelling: str) -> Meaning:
        """The subject has this value for a property of --values."""
        return self._attribute(f"{iri}<={spelling}>", iri, IN_SET)

    def datatype(self, iri: str, datatype: str) -> Meaning:
        """The subject has a value of this datatype for the property."""
        return self._profile_feature(f"{iri}{DATATYPE_MARK}{datatype}", PROFILED) if self._kind.admits(iri) else UNUSED

    def language(self, iri: str, tag: str) -> Meaning:
        """The subject has a value in this language for the property."""
        return self._profile_feature(f"{iri}{LANGUAGE_MARK}{tag}", PROFILED) if self._kind.admits(iri) else UNUSED

    def member_of(self, class_iri: str) -> Meaning:
        """The subject has this class. It does even where a filter leaves the class property out of its set."""
        return self._profile_feature(CLASS_MARK + class_iri, CLASS)

    def _attribute(self, name: str, iri: str, roles: int) -> Meaning:
        if name not in self._meanings:
            self._new_attributes.append(name)
            if roles & COUNTED:
                self._new_attributes.append(many_valued(name))
            is_used = roles and self._kind.admits(iri)
            self._meanings[name] = Meaning(salted_code(name, self._salt), roles) if is_used else UNUSED
        return self._meanings[name]

    def _profile_feature(self, name: str, roles: int) -> Meaning:
        if name not in self._meanings:
            self._new_profile_features.append(name)
            self._meanings[name] = Meaning(salted_code(name, self._salt), roles)
        return self._meanings[name]
