"""The class that a user asked about, and its part of a lattice."""

from collections.abc import Callable
from typing import NamedTuple

from ...algebra import Lattice, Profile, UsageError
from ...algebra.profile.classes import resolve_class
from ...base.wording.numbers import counted
from ...base.wording.short_names import UNTYPED, Names


class NamedClass(NamedTuple):
    """A class, or with None for its IRI the untyped. Its `readable` name is its `short` one, with any label."""

    iri: str | None
    short: str
    readable: str

    @classmethod
    def of(cls, iri: str | None, names: Names) -> "NamedClass":
        """The class with this IRI, among the `names` of classes."""
        if iri is None:
            return cls(None, UNTYPED, UNTYPED)
        return cls(iri, names.short(iri), names.readable(iri))

    @classmethod
    def find(cls, name: str, names: Names, where: str) -> "NamedClass":
        """The class that a name stands for. One that is not among `names`, which are those of `where`, is refused."""
        iri = resolve_class(name, names)
        if iri is not None and iri not in names:
            remedy = names.suggestion(iri) or " `kglattice profile` lists the classes."
            raise UsageError(f"No subject of {where} has the class {iri}.{remedy}")
        return cls.of(iri, names)

    @property
    def full_name(self) -> str:
        """What `of_class` takes for it: its IRI, or "untyped"."""
        return UNTYPED if self.iri is None else self.iri

    def members(self, count: int) -> str:
        """Some of its members, as in "3 members of ex:Film" or "3 untyped subjects"."""
        if self.iri is None:
            return counted(count, "untyped subject")
        return f"{counted(count, 'member')} of {self.readable}"

    def scope_of_diff(self, quote: Callable[[str], str] = str) -> str:
        """The sentences that explain a diff which is narrowed to it. `quote` marks up its name."""
        if self.iri is None:
            return (
                "Only the untyped subjects are compared. "
                "One that lost its last class counts as created, and one that got a class as deleted."
            )
        return (
            f"Only the members of {quote(self.readable)} are compared. "
            "A subject that joined the class counts as created, and one that left it as deleted."
        )


def lattice_of_members(profile: Profile, class_iri: str | None) -> Lattice:
    """`Profile.lattice`, except that a class without members has an empty one."""
    return profile.lattice(class_iri) if class_iri in profile.tables.classes else Lattice.from_counts({})
