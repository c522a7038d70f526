"""Whether a command reads a profile, and by which class property."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from ...base.errors import UsageError
from ...base.versions import Version
from ...base.wording.short_names import RDF_TYPE, expansions, is_prefixed
from ...loader.kept.sample import chosen_share
from ...loader.naming import Naming


class Profiling(NamedTuple):
    """What --no-profile, --class-property and --keep say."""

    wanted: bool = True
    class_property: str | None = None
    keep: str = "auto"

    def kept_share(self) -> float | None:
        """That of the subjects whose statements are to be kept, or None if the input's size is to decide."""
        share = chosen_share(self.keep)
        if share and not self.wanted:
            raise UsageError("Statements are judged with the profile, which --no-profile leaves out. Give one of them.")
        return share if self.wanted else 0

    def read_options(self, stored: Sequence[Version], naming: Naming) -> dict[str, Any]:
        """The fields of `ReadOptions` for this. The class property defaults to that of the latest stored profile."""
        fields: dict[str, Any] = {"profile": self.wanted, "prefixes": dict(naming.prefixes)}
        if self.class_property is None:
            earlier = [version.class_property for version in stored if version.class_property]
            iris = earlier[-1].split(" ") if earlier else [RDF_TYPE]
        elif not self.wanted:
            raise UsageError("--class-property is for the profile, which --no-profile leaves out. Give one of them.")
        elif is_prefixed(self.class_property):
            return fields | {"class_name": self.class_property}
        else:
            iris = expansions(self.class_property)
        return fields | {"class_properties": tuple(sorted(iris))}
